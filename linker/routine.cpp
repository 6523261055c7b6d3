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

Object Routine::finish() {
    object_.symbols.begin()->size = static_cast<uint32_t>(code().size());
    return std::move(object_);
}

}  // namespace bc::linker
