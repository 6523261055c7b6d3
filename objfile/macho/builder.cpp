#include "objfile/macho/builder.h"

#include <fmt/core.h>

namespace bc::objfile::macho {
namespace {

SectionHeader header(std::string_view segment, std::string_view name, uint32_t flags = 0) {
    return {.name = make_name(name), .segment = make_name(segment), .flags = flags};
}

}  // namespace

SectionHeader make_section(SectionKind kind, std::string_view name, bool holds_addresses) {
    using namespace section_flag;
    switch (kind) {
        case SectionKind::code: return header("__TEXT", "__text", code);
        case SectionKind::data: return header("__DATA", "__data");
        case SectionKind::zeros: return header("__DATA", "__bss", zeros);
        case SectionKind::thread_data: return header("__DATA", "__thread_data", thread_data);
        case SectionKind::thread_zeros: return header("__DATA", "__thread_bss", thread_zeros);
        case SectionKind::constructors: return header("__DATA", "__mod_init_func", constructors);
        case SectionKind::destructors: return header("__DATA", "__mod_term_func", destructors);
        case SectionKind::call_frames: return header("__TEXT", "__eh_frame", call_frames);
        case SectionKind::debug:
            return header("__DWARF", fmt::format("__{}", name.substr(!name.empty())), debug);
        default: return header(holds_addresses ? "__DATA" : "__TEXT", "__const");
    }
}

SectionHeader make_descriptor_section() {
    return header("__DATA", descriptors_name, section_flag::thread_descriptors);
}

void SymbolTable::add(SymbolRecord record, std::string_view name) {
    record.name = strings_.put('_');
    strings_.put_string(name);
    count(record);
}

void SymbolTable::add_label(SymbolRecord record) {
    record.name = strings_.put_string(fmt::format("l{}", command_.count));
    count(record);
}

void SymbolTable::count(const SymbolRecord& record) {
    records_.put(record);
    ++command_.count;
    if (!(record.type & symbol_flag::external)) {
        ++local_count_;
    } else if (record.type & symbol_flag::place_mask) {
        ++defined_count_;
    }
}

void SymbolTable::write(ByteWriter& part, uint64_t start) {
    part.align(8);
    command_.offset = static_cast<uint32_t>(start + part.put_all(records_.bytes()));
    command_.strings_size = strings_.align(8);
    command_.strings_offset = static_cast<uint32_t>(start + part.put_all(strings_.bytes()));
}

SymbolRangesCommand SymbolTable::ranges() const {
    const uint32_t first_undefined = local_count_ + defined_count_;
    return {.internal = {0, local_count_},
            .defined = {local_count_, defined_count_},
            .undefined = {first_undefined, command_.count - first_undefined}};
}

// A command with a text starts with the text's offset in it.
void Commands::add_path(Command type, std::string_view path) {
    add(type, uint32_t{command_head_size + sizeof(uint32_t)}, path);
}

void Commands::add_dylib(Command type, std::string_view install_name) {
    add(type, DylibCommand{.name_offset = command_head_size + sizeof(DylibCommand)}, install_name);
}

void Commands::add_segment(Segment segment, std::span<const SectionHeader> sections) {
    segment.section_count = static_cast<uint32_t>(sections.size());
    const uint32_t start = begin(Command::segment);
    bytes_.put(segment);
    bytes_.put_all(sections);
    end(start);
}

void Commands::add_symbols(const SymbolTable& symbols) {
    add(Command::symbols, symbols.command());
    add(Command::symbol_ranges, symbols.ranges());
}

void Commands::add_build_version() {
    constexpr uint32_t macos = 1;
    constexpr uint32_t version_11 = 11 << 16;
    add(Command::build_version, std::array<uint32_t, 4>{macos, version_11, version_11, 0});
}

std::vector<uint8_t> Commands::finish(Arch arch, FileType type, uint32_t flags) {
    constexpr uint32_t any_x86_64 = 3;
    constexpr uint32_t any_arm64 = 0;
    ByteWriter head;
    head.put(Header{.processor = processor_of(arch),
                    .processor_model = arch == Arch::x86_64 ? any_x86_64 : any_arm64,
                    .type = type,
                    .command_count = count_,
                    .commands_size = bytes_.size(),
                    .flags = flags});
    head.put_all(bytes_.bytes());
    return head.take();
}

uint32_t Commands::begin(Command type) {
    ++count_;
    return bytes_.put(std::array{static_cast<uint32_t>(type), 0U});
}

void Commands::end(uint32_t start) {
    bytes_.patch(start + 4, bytes_.align(8) - start);
}

}  // namespace bc::objfile::macho
