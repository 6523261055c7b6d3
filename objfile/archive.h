// Static libraries, in the GNU, BSD and Windows variants of `ar`.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "objfile/bytes.h"

namespace bc::objfile {

class Archive {
public:
    struct Member {
        std::string_view name;
        FileView contents;  // Empty in a thin archive, where `name` is the path of a file.
        uint64_t next = 0;  // The offset of the following member.
    };
    struct IndexEntry {
        std::string_view symbol;  // As the format spells it.
        uint64_t member = 0;      // An offset.
    };

    explicit Archive(FileView file);

    bool is_thin() const { return thin_; }
    bool has_index() const { return has_index_; }
    const std::vector<IndexEntry>& index() const { return index_; }

    std::vector<uint64_t> member_offsets() const;
    Member member_at(uint64_t offset) const;

private:
    template <typename Word>
    void read_gnu_index(FileView table);
    void read_bsd_index(FileView table);

    FileView file_;
    FileView long_names_;
    std::vector<IndexEntry> index_;
    uint64_t first_member_ = 8;  // After the magic text.
    bool thin_;
    bool has_index_ = false;
};

}  // namespace bc::objfile
