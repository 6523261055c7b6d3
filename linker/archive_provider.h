// Offers the members of a static library, reading each only when it is needed.
#pragma once

#include <tsl/robin_map.h>

#include <deque>
#include <string>
#include <vector>

#include "linker/provider.h"
#include "objfile/archive.h"
#include "support/files.h"

namespace bc::linker {

class ArchiveProvider final : public Provider {
public:
    ArchiveProvider(objfile::FileView file, Target target);

    Offer find(std::string_view symbol) override;
    std::vector<const objfile::Object*> all_members();

private:
    objfile::FileView member_at(uint64_t offset);
    const objfile::Object& object_at(uint64_t offset);
    std::optional<objfile::Import> find_import(std::string_view symbol);
    void index_members();

    std::string_view path_;
    Target target_;
    objfile::Archive archive_;
    tsl::robin_map<std::string_view, uint64_t> offsets_;
    tsl::robin_map<uint64_t, std::unique_ptr<objfile::Object>> objects_;
    std::deque<std::string> member_names_;
    std::vector<MappedFile> thin_members_;
};

// Throws an Error if a file was made for another target than the one being linked.
void require_target(std::string_view file, Target found, Target wanted);

}  // namespace bc::linker
