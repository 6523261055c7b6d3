// What a front end tells debuggers, in terms of no language and no file format. It passes through
// the IR to objfile/dwarf/.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bc {

// Means something only to the front end, which describes it when asked. Null is no type.
using DebugType = const void*;

struct TypeDescription {
    enum class Kind : uint8_t {
        boolean,
        signed_integer,
        unsigned_integer,
        real,
        pointer,      // To `element`.
        array,        // Of `length` `element`s.
        enumeration,  // Stored as `element`; the fields are its values.
        structure,
        union_,
        function,  // It gives `element`; the fields are its parameters.
    };
    struct Field {
        std::string_view name;
        DebugType type = nullptr;
        uint64_t number = 0;  // An offset, or a value.
    };

    Kind kind = Kind::structure;
    std::string name;
    uint64_t size = 0;
    DebugType element = nullptr;
    uint64_t length = 0;
    bool is_signed = false;  // Of an enumeration.
    std::vector<Field> fields;
};

// A parameter or a local variable, which stays in one place of the frame, unless the optimizer has
// left it none.
struct DebugVariable {
    static constexpr uint32_t nowhere = UINT32_MAX;
    std::string_view name;
    DebugType type = nullptr;
    uint32_t scope = 0;
    uint32_t slot = 0;
    uint32_t offset = 0;       // From the address that the slot holds,
    bool is_indirect = false;  // if it holds one rather than the variable.
};

// A call that the optimizer has replaced by its callee's body.
struct InlinedCall {
    std::string_view callee;
    uint32_t scope = 0;  // That of the callee's parameters.
    uint32_t file = 0;   // Of the call.
    uint32_t line = 0;
};

// Scope 0 has the parameters, and scope 1 is the function's body. A scope's number is greater than
// its parent's, and variables are listed in the order of the source.
struct FunctionVariables {
    std::vector<uint32_t> scope_parents;
    std::vector<DebugVariable> variables;
    std::vector<InlinedCall> inlined_calls;
    uint32_t slot_count = 0;  // The variables' slots are numbered below this.
};

}  // namespace bc
