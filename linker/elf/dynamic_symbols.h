// The symbols that the loader sees, with their names, versions and hash table.
#pragma once

#include <elf.h>

#include <span>
#include <vector>

#include "linker/image.h"

namespace bc::linker::elf {

class DynamicSymbols {
public:
    explicit DynamicSymbols(const Image& image);

    uint32_t index_of(const Global& global) const { return indices_.at(global.name); }
    uint32_t count() const { return static_cast<uint32_t>(entries_.size()) + 1; }

    // Other tables add their strings before the layout is fixed.
    objfile::ByteWriter& strings() { return strings_; }

    std::span<const uint8_t> hash_table() const { return hash_table_.bytes(); }
    std::span<const uint8_t> versions() const { return versions_.bytes(); }
    std::span<const uint8_t> version_needs() const { return version_needs_.bytes(); }
    uint32_t versioned_library_count() const { return versioned_library_count_; }

    // Once the symbols have addresses.
    void write_table(uint8_t* table) const;

private:
    enum class Role : uint8_t {
        import,
        import_with_stub,  // Every module is to take the stub's address for the function's.
        copy,
        definition,
    };
    struct Entry {
        const Global* global;
        objfile::Import import;  // Has the name of an export too.
        Role role;
        uint32_t name = 0;

        bool has_address() const { return role != Role::import; }
    };

    void collect();
    void make_hash_table();
    void make_versions();

    const Image& image_;
    std::vector<Entry> entries_;  // After the null symbol.
    tsl::robin_map<std::string_view, uint32_t> indices_;
    objfile::ByteWriter strings_;
    objfile::ByteWriter hash_table_;
    objfile::ByteWriter versions_;
    objfile::ByteWriter version_needs_;
    uint32_t versioned_library_count_ = 0;
};

// An entry for a symbol that the image defines, all but its name.
Elf64_Sym defined_symbol(const Image& image, SymbolRef symbol, const OutputSection& section);

}  // namespace bc::linker::elf
