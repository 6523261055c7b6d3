// The parts that objects, executables and dylibs write alike: load commands and the symbol table.
#pragma once

#include <span>
#include <string_view>

#include "objfile/macho/macho.h"

namespace bc::objfile::macho {

// With the usual names and flags for the kind. Constants that the loader must fix up are data.
SectionHeader make_section(SectionKind kind, std::string_view name, bool holds_addresses);
SectionHeader make_descriptor_section();
constexpr std::string_view descriptors_name = "__thread_vars";

// Symbols are added in three runs: internal ones, external definitions, undefined ones.
class SymbolTable {
public:
    SymbolTable() { strings_.put_string(" "); }

    void add(SymbolRecord record, std::string_view name);
    // An assembler's label, which other tools keep to themselves.
    void add_label(SymbolRecord record);

    // Appends the table and the strings to a part of the file that starts at `start`.
    void write(ByteWriter& part, uint64_t start);

    const SymbolsCommand& command() const { return command_; }
    SymbolRangesCommand ranges() const;

private:
    void count(const SymbolRecord& record);

    ByteWriter records_;
    ByteWriter strings_;
    SymbolsCommand command_{};
    uint32_t local_count_ = 0;
    uint32_t defined_count_ = 0;
};

class Commands {
public:
    template <typename Body>
    void add(Command type, const Body& body, std::string_view text = {}) {
        const uint32_t start = begin(type);
        bytes_.put(body);
        if (!text.empty()) bytes_.put_string(text);
        end(start);
    }
    void add_path(Command type, std::string_view path);
    void add_dylib(Command type, std::string_view install_name);
    void add_segment(Segment segment, std::span<const SectionHeader> sections);
    void add_symbols(const SymbolTable& symbols);
    void add_build_version();

    // The file's header, followed by the commands.
    std::vector<uint8_t> finish(Arch arch, FileType type, uint32_t flags);

private:
    uint32_t begin(Command type);
    void end(uint32_t start);

    ByteWriter bytes_;
    uint32_t count_ = 0;
};

}  // namespace bc::objfile::macho
