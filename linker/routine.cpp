#include "linker/routine.h"

namespace bc::linker {

using namespace objfile;

Routine::Routine(Target target, std::string_view name)
    : object_{.name = "the start-up code", .target = target} {
    const SectionId section = object_.sections.add({.kind = SectionKind::code, .alignment = 16});
    object_.symbols.add(
        {.name = name, .section = section, .kind = SymbolKind::function, .weak = true});
}

Routine& Routine::x64(std::initializer_list<uint8_t> bytes) {
    code().bytes.insert(code().bytes.end(), bytes);
    return *this;
}

Routine& Routine::x64(std::initializer_list<uint8_t> bytes, RelocationKind kind,
                      std::string_view symbol) {
    x64(bytes).refer(kind, symbol, -4);
    return x64({0, 0, 0, 0});
}

Routine& Routine::arm64(uint32_t instruction) {
    for (unsigned shift = 0; shift < 32; shift += 8) {
        code().bytes.push_back(static_cast<uint8_t>(instruction >> shift));
    }
    return *this;
}

Routine& Routine::arm64(uint32_t instruction, RelocationKind kind, std::string_view symbol) {
    refer(kind, symbol, 0);
    return arm64(instruction);
}

Routine& Routine::jump(std::string_view symbol) {
    if (object_.target.arch == Arch::x86_64) return x64({0xe9}, RelocationKind::x64_call, symbol);
    return arm64(0x1400'0000, RelocationKind::arm64_call, symbol);
}

void Routine::refer(RelocationKind kind, std::string_view symbol, int32_t addend) {
    const auto offset = static_cast<uint32_t>(code().size());
    code().relocations.push_back({offset, object_.symbols.add({.name = symbol}), addend, kind});
}

Routine& Routine::reserve(uint8_t bytes) {
    reserved_ = bytes;
    return x64({0x48, 0x83, 0xec, bytes});
}

Routine& Routine::release_and_return() {
    return x64({0x48, 0x83, 0xc4, reserved_, 0xc3});
}

void Routine::add_unwind_codes() {
    const auto size = static_cast<int32_t>(code().size());
    const auto allocate_small = static_cast<uint8_t>((reserved_ / 8 - 1) << 4 | 2);
    const SectionId section =
        object_.sections.add({.kind = SectionKind::constants,
                              .alignment = 4,
                              .bytes = {1, 4, 1, 0, 4, allocate_small, 0, 0}});
    const SymbolId codes = object_.symbols.add({.section = section, .binding = Binding::internal});
    const SymbolId start =
        object_.symbols.add({.section = SectionId(0), .binding = Binding::internal});
    constexpr RelocationKind kind = RelocationKind::image_offset32;
    object_.sections.add(
        {.kind = SectionKind::function_table,
         .alignment = 4,
         .bytes = std::vector<uint8_t>(12),
         .relocations = {{0, start, 0, kind}, {4, start, size, kind}, {8, codes, 0, kind}}});
}

Object Routine::finish() {
    if (reserved_ != 0) add_unwind_codes();
    object_.symbols.begin()->size = static_cast<uint32_t>(code().size());
    return std::move(object_);
}

}  // namespace bc::linker
