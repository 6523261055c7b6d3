#include "linker/routine.h"

#include "objfile/unwind.h"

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
    return x64({0x48, 0x83, 0xec, bytes});  // sub rsp, bytes
}

Routine& Routine::release_and_return() {
    return x64({0x48, 0x83, 0xc4, reserved_, 0xc3});  // add rsp, bytes; ret
}

// The entry goes by a symbol of its own, since another may replace the weak one.
void Routine::add_unwind_codes() {
    constexpr uint32_t return_address_size = 8;
    constexpr uint32_t end_of_reserve = 4;
    const FrameStep step{.kind = FrameStep::Kind::move_stack,
                         .depth = return_address_size + reserved_,
                         .offset = end_of_reserve};
    const SymbolId start =
        object_.symbols.add({.section = SectionId(0), .binding = Binding::internal});
    UnwindTable table(object_.target);
    table.add(start, 0, static_cast<uint32_t>(code().size()), {&step, 1});
    object_.sections.add(table.finish(code()));
}

Object Routine::finish() {
    object_.symbols.begin()->size = static_cast<uint32_t>(code().size());
    if (reserved_ != 0) add_unwind_codes();
    return std::move(object_);
}

}  // namespace bc::linker
