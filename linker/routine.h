// Small pieces of machine code that the linker brings along, such as start-up code.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <vector>

#include "objfile/object.h"

namespace bc::linker {

// Builds an object with one function, an instruction at a time. The function is weak, so a program
// may bring its own.
class Routine {
public:
    Routine(Target target, std::string_view name);

    Routine& x64(std::initializer_list<uint8_t> bytes);
    // The bytes are followed by a 32-bit distance to the symbol.
    Routine& x64(std::initializer_list<uint8_t> bytes, objfile::RelocationKind kind,
                 std::string_view symbol);
    Routine& arm64(uint32_t instruction);
    Routine& arm64(uint32_t instruction, objfile::RelocationKind kind, std::string_view symbol);
    Routine& jump(std::string_view symbol);

    // For Windows, where a function that calls others needs unwind codes. It starts with `reserve`,
    // of 8 more than a multiple of 16 and under 128 bytes, and ends with `release_and_return`.
    Routine& reserve(uint8_t bytes);
    Routine& release_and_return();

    objfile::Object finish();

private:
    objfile::Section& code() { return *object_.sections.begin(); }
    void refer(objfile::RelocationKind kind, std::string_view symbol, int32_t addend);

    void add_unwind_codes();

    objfile::Object object_;
    uint8_t reserved_ = 0;
};

}  // namespace bc::linker
