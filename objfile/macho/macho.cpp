#include "objfile/macho/macho.h"

namespace bc::objfile::macho {

Name make_name(std::string_view name) {
    Name field{};
    name.copy(field.data(), field.size());
    return field;
}

// The first type of each kind is the one that is written.
std::span<const RelocationType> relocation_types(Arch arch) {
    using enum RelocationKind;
    static constexpr auto x64 = std::to_array<RelocationType>({
        {absolute64, address_type, false},
        {relative32, 1, true},  // X86_64_RELOC_SIGNED
        {x64_call, 2, true},    // X86_64_RELOC_BRANCH
        {x64_got, 4, true},     // X86_64_RELOC_GOT
        {x64_got, 3, true},     // X86_64_RELOC_GOT_LOAD
        {relative32, 6, true},  // X86_64_RELOC_SIGNED_1
        {relative32, 7, true},  // X86_64_RELOC_SIGNED_2
        {relative32, 8, true},  // X86_64_RELOC_SIGNED_4
        {x64_tlv, 9, true},     // X86_64_RELOC_TLV
    });
    static constexpr auto arm64 = std::to_array<RelocationType>({
        {absolute64, address_type, false},
        {arm64_call, 2, true},        // ARM64_RELOC_BRANCH26
        {arm64_page, 3, true},        // ARM64_RELOC_PAGE21
        {arm64_low12, 4, false},      // ARM64_RELOC_PAGEOFF12
        {arm64_got_page, 5, true},    // ARM64_RELOC_GOT_LOAD_PAGE21
        {arm64_got_low12, 6, false},  // ARM64_RELOC_GOT_LOAD_PAGEOFF12
        {arm64_tlv_page, 8, true},    // ARM64_RELOC_TLVP_LOAD_PAGE21
        {arm64_tlv_low12, 9, false},  // ARM64_RELOC_TLVP_LOAD_PAGEOFF12
    });
    if (arch == Arch::x86_64) return x64;
    return arm64;
}

Target target_of(FileView file) {
    for (const Arch arch : {Arch::x86_64, Arch::arm64}) {
        if (file.read<Header>(0).processor == processor_of(arch)) return {arch, System::macos};
    }
    file.unsupported("another processor than x86-64 and arm64");
}

void for_each_command(FileView file, Command type, FunctionRef<void(FileView)> visit) {
    FileView rest = file.part(sizeof(Header), file.read<Header>(0).commands_size);
    while (rest.size() != 0) {
        const FileView command = rest.part(0, rest.read<uint32_t>(4));
        const FileView body = command.from(command_head_size);
        if (command.read<Command>(0) == type) visit(body);
        rest = rest.from(command.size());
    }
}

void for_each_symbol(FileView file,
                     FunctionRef<void(const SymbolRecord&, std::string_view)> visit) {
    for_each_command(file, Command::symbols, [&](FileView body) {
        const auto command = body.read<SymbolsCommand>(0);
        const FileView table = file.part(command.offset, command.count * sizeof(SymbolRecord));
        const FileView strings = file.part(command.strings_offset, command.strings_size);
        for (uint32_t index = 0; index < command.count; ++index) {
            const auto record = table.element<SymbolRecord>(index);
            const std::string_view name = strings.string_at(record.name);
            // A name without the underscore is an assembler's label.
            const bool external = record.type & symbol_flag::external;
            visit(record, name.starts_with('_') ? name.substr(1)
                                                : name.substr(0, external ? name.size() : 0));
        }
    });
}

}  // namespace bc::objfile::macho
