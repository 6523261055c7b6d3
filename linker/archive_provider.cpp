#include "linker/archive_provider.h"

#include <fmt/core.h>

#include "objfile/coff/imports.h"
#include "objfile/formats.h"
#include "support/error.h"

namespace bc::linker {

using namespace objfile;

void require_target(std::string_view file, Target found, Target wanted) {
    if (found == wanted) return;
    throw Error(fmt::format("'{}' is for {}, but the target is {}.", file, triple_of(found),
                            triple_of(wanted)));
}

ArchiveProvider::ArchiveProvider(FileView file, Target target)
    : path_(file.name()), target_(target), archive_(file) {
    if (!archive_.has_index()) index_members();
    offsets_.reserve(archive_.index().size());
    for (auto [symbol, member] : archive_.index()) {
        if (target.system == System::macos && symbol.starts_with('_')) symbol.remove_prefix(1);
        offsets_.emplace(symbol, member);
    }
    // Another format spells names differently, so the mistake would show only as undefined symbols.
    if (!archive_.index().empty()) {
        const uint64_t first = archive_.index().front().member;
        const FileKind kind = identify(member_at(first));
        const bool foreign = (kind == FileKind::macho_object) != (target.system == System::macos);
        if (foreign) object_at(first);
    }
}

void ArchiveProvider::index_members() {
    for (const uint64_t offset : archive_.member_offsets()) {
        for (const Symbol& symbol : object_at(offset).symbols) {
            const bool offered = symbol.is_defined() && symbol.binding != Binding::internal;
            if (offered) offsets_.emplace(symbol.name, offset);
        }
    }
}

FileView ArchiveProvider::member_at(uint64_t offset) {
    const Archive::Member member = archive_.member_at(offset);
    const std::string& name = member_names_.emplace_back(fmt::format("{}({})", path_, member.name));
    if (!archive_.is_thin()) return {name, member.contents.bytes()};
    return {name, thin_members_.emplace_back(join_path(folder_of(path_), member.name)).bytes()};
}

const Object& ArchiveProvider::object_at(uint64_t offset) {
    std::unique_ptr<Object>& object = objects_[offset];
    if (!object) {
        object = std::make_unique<Object>(read_object(member_at(offset)));
        require_target(object->name, object->target, target_);
    }
    return *object;
}

Offer ArchiveProvider::find(std::string_view symbol) {
    if (target_.system == System::windows) {
        if (auto import = find_import(symbol)) return {.import = import};
    }
    const auto found = offsets_.find(symbol);
    if (found == offsets_.end()) return {};
    return {.object = &object_at(found->second)};
}

std::optional<Import> ArchiveProvider::find_import(std::string_view symbol) {
    const auto found = offsets_.find(fmt::format("__imp_{}", symbol));
    if (found == offsets_.end()) return std::nullopt;
    return coff::read_import(member_at(found->second), [&](std::string_view other) {
        const auto defining = offsets_.find(other);
        if (defining == offsets_.end()) member_at(found->second).damaged("it names no DLL");
        return member_at(defining->second);
    });
}

std::vector<const Object*> ArchiveProvider::all_members() {
    std::vector<const Object*> members;
    for (const uint64_t offset : archive_.member_offsets()) members.push_back(&object_at(offset));
    return members;
}

}  // namespace bc::linker
