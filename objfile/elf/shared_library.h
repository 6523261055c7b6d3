// An ELF shared library. Looking a name up goes through the file's own hash table, so opening the C
// library touches only a few of its pages.
#pragma once

#include "objfile/elf/elf.h"
#include "objfile/library.h"

namespace bc::objfile::elf {

class Library final : public SharedLibrary {
public:
    // `name` stands in for a missing soname.
    Library(FileView file, std::string_view name);

    Target target() const { return target_; }
    std::string_view name() const override { return name_; }
    std::optional<Import> find(std::string_view symbol) const override;
    std::vector<Import> aliases_of(std::string_view symbol) const override;
    std::vector<std::string_view> references() const override { return undefined_names(true); }
    std::vector<std::string_view> requirements() const override { return undefined_names(false); }

private:
    std::vector<std::string_view> undefined_names(bool with_weak) const;
    std::optional<uint32_t> index_of(std::string_view symbol) const;
    bool is_visible(uint32_t index) const;
    std::string_view name_at(uint32_t index) const;
    std::string_view version_at(uint32_t index) const;
    Import import_at(uint32_t index) const;

    Target target_;
    std::string_view name_;
    FileView symbols_;
    FileView strings_;
    FileView hash_table_;
    FileView versions_;
    FileView version_definitions_;
};

// .gnu.hash starts with this. A Bloom filter of 64-bit words follows, then each bucket's first
// symbol, then each hashed symbol's hash, whose lowest bit is set at the end of a bucket.
struct GnuHashHeader {
    uint32_t bucket_count;
    uint32_t first_hashed;
    uint32_t filter_words;
    uint32_t filter_shift;
};

uint32_t gnu_hash(std::string_view name);

}  // namespace bc::objfile::elf
