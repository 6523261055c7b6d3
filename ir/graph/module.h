// A whole program as the back ends see it: symbols, data, and the list of functions. Bodies are not
// stored, but asked for one at a time. All views point into memory of the module's maker.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/debug_info.h"
#include "support/id.h"

namespace bc::ir {

class Builder;

using SymbolId = Id<struct SymbolTag>;

enum class SymbolKind : uint8_t { function, data, thread_local_data };
enum class Linkage : uint8_t { internal, exported, imported };

struct Symbol {
    std::string_view name;  // Internal symbols may share one.
    SymbolKind kind = SymbolKind::function;
    Linkage linkage = Linkage::internal;
};

// Eight bytes of data that hold the address of a symbol.
struct DataAddress {
    uint64_t offset = 0;
    SymbolId symbol;
    int64_t addend = 0;
};

enum class Storage : uint8_t { constant, variable, thread_local_variable };

struct Data {
    SymbolId symbol;
    Storage storage = Storage::constant;
    uint64_t size = 0;
    uint32_t alignment = 1;
    std::span<const uint8_t> bytes;  // At most `size`; zeros follow.
    std::span<const DataAddress> addresses;
    DebugType type = nullptr;  // If a debugger should show it.
};

struct SourcePosition {
    uint16_t file = 0;   // An index into `Module::files`.
    uint16_t scope = 0;  // Among those of `Builder::variables`.
    uint32_t line = 0;   // From 1; 0 is unknown.

    friend bool operator==(SourcePosition, SourcePosition) = default;
};

enum class InlineHint : uint8_t { none, always, never };

struct Function {
    SymbolId symbol;
    InlineHint inline_hint = InlineHint::none;
    SourcePosition position;
    bool is_library = false;
    // It may share its code and its address with another function of the same source.
    bool is_shareable = false;
    DebugType result = nullptr;
    std::string_view shown_name = {};  // For debuggers, if it is not that of the symbol.
};

// A symbol that is neither imported nor defined here stays undefined in the object, and is reached
// as if it were near, like any internal one.
struct Module {
    IdVector<SymbolId, Symbol> symbols;
    std::vector<Data> data;
    std::vector<Function> functions;
    std::vector<std::string_view> files;
    // An optimized build keeps only what these and the exported symbols reach.
    std::vector<SymbolId> roots;
    // C's functions, which large copies and fills call.
    SymbolId memmove;
    SymbolId memset;
    // Set for code that runs in memory, to the host's `__bc_thread_local`. The symbol of a
    // thread-local variable then names the descriptor that this function takes.
    SymbolId thread_local_lookup;

    std::string_view shown_name_of(const Function& function) const {
        return function.shown_name.empty() ? symbols[function.symbol].name : function.shown_name;
    }
    // For listings: a symbol without a name goes by its number.
    std::string name_of(SymbolId symbol) const {
        const std::string_view name = symbols[symbol].name;
        return name.empty() ? '.' + std::to_string(symbol.index()) : std::string(name);
    }
};

class FunctionSource {
public:
    virtual ~FunctionSource() = default;

    // Builds the body of `Module::functions[function]`, starting with `Builder::begin_function`.
    // It is called from several threads, but never by two at once with the same `worker`.
    virtual void build(uint32_t function, unsigned worker, Builder& builder) const = 0;

    // A hint that this thread is about to build these.
    virtual void expect(std::span<const uint32_t> /*functions*/) const {}

    virtual TypeDescription describe(DebugType /*type*/) const { return {}; }
};

}  // namespace bc::ir
