#include "linker/inputs.h"

#include <fmt/core.h>

#include "linker/archive_provider.h"
#include "linker/platform.h"
#include "linker/script.h"
#include "linker/search.h"
#include "objfile/coff/imports.h"
#include "objfile/elf/shared_library.h"
#include "objfile/formats.h"
#include "objfile/macho/libraries.h"
#include "support/error.h"

namespace bc::linker {

using namespace objfile;

Inputs::Inputs(const Options& options) : options_(options), folders_(options.library_folders) {
    for (std::string& folder : system_library_folders(options.target)) {
        folders_.push_back(std::move(folder));
    }
}

LibraryKinds Inputs::usable_libraries() const {
    const bool is_static = options_.kind == OutputKind::static_executable;
    return is_static ? LibraryKinds::archives_only : LibraryKinds::any;
}

void Inputs::add_named_by_user() {
    for (const std::string& name : options_.whole_archives) {
        if (name.starts_with("-l")) {
            add_library(name.substr(2), Need::whole);
        } else {
            add_file(name, Need::whole);
        }
    }
    for (const std::string& path : options_.files) add_file(path);
    for (const std::string& name : options_.libraries) add_library(name);
}

void Inputs::add_library(std::string_view name, Need need) {
    const Platform& platform = platform_of(options_.target);
    if (platform.is_implied(name)) return;
    const LibraryKinds kinds =
        need == Need::whole ? LibraryKinds::archives_only : usable_libraries();
    const std::vector<std::string> names = name.starts_with(':')
                                               ? std::vector{std::string(name.substr(1))}
                                               : platform.library_files(name, kinds);
    auto path = find_file(folders_, names);
    if (!path) path = find_file(platform.compiler_folders(options_.target), names);
    if (path) {
        add_file(*path, need);
    } else if (!platform.add_stand_in(name, *this)) {
        std::string tried;
        for (const std::string& each : names) tried += (tried.empty() ? "" : " or ") + each;
        throw Error(fmt::format("Cannot find the library '{}': no library folder has {}.",
                                name.substr(name.starts_with(':')), tried));
    }
}

void Inputs::add_file(const std::string& path, Need need) {
    for (const OpenFile& file : files_) {
        if (file.path == path) return;
    }
    if (is_same_file(path, options_.output_path))
        throw Error(fmt::format("The output '{}' would overwrite an input.", options_.output_path));
    files_.push_back({path, MappedFile(path)});
    add_contents({files_.back().path, files_.back().contents.bytes()}, need);
}

void Inputs::add_if_present(std::span<const std::string> folders, std::string_view name) {
    if (const auto path = find_file(folders, {std::string(name)})) add_file(*path, Need::if_used);
}

void Inputs::add_contents(FileView file, Need need) {
    switch (identify(file)) {
        case FileKind::archive: add_archive(file, need); break;
        case FileKind::unknown: add_script(file, need); break;
        case FileKind::elf_library: {
            auto library = std::make_unique<elf::Library>(file, file_name_of(file.name()));
            require_target(file.name(), library->target(), options_.target);
            add_shared(std::move(library), need);
            break;
        }
        case FileKind::pe_image:
            require_target(file.name(), {Arch::x86_64, System::windows}, options_.target);
            add_shared(coff::read_dll(file), Need::if_used);
            break;
        case FileKind::macho_library:
            require_target(file.name(), macho::target_of(file), options_.target);
            add_shared(macho::read_dylib(file), need);
            break;
        case FileKind::macho_universal:
            add_contents(macho::slice_for(options_.target.arch, file), need);
            break;
        case FileKind::macho_stubs:
            require_target(file.name(), {options_.target.arch, System::macos}, options_.target);
            add_shared(macho::read_stubs(file, options_.target.arch), need);
            break;
        default: add_object(read_object(file));
    }
}

void Inputs::add_archive(FileView file, Need need) {
    auto archive = std::make_unique<ArchiveProvider>(file, options_.target);
    if (need == Need::whole) {
        for (const Object* member : archive->all_members()) objects_.push_back(member);
    }
    add_provider(std::move(archive));
}

void Inputs::add_script(FileView file, Need need) {
    const std::vector<std::string> beside = {std::string(folder_of(file.name()))};
    for (const ScriptInput& input : read_script(file)) {
        const Need its_need = input.as_needed ? Need::if_used : need;
        const std::string name(input.name);
        if (name.starts_with("-l")) {
            add_library(name.substr(2), its_need);
        } else if (const auto path = find_file(beside, {name})) {
            add_file(*path, its_need);
        } else {
            add_library(":" + name, its_need);
        }
    }
}

void Inputs::add_object(Object object) {
    require_target(object.name, object.target, options_.target);
    objects_.push_back(&owned_objects_.emplace_back(std::move(object)));
}

void Inputs::add_shared(std::unique_ptr<SharedLibrary> library, Need need) {
    if (options_.kind == OutputKind::static_executable) {
        throw Error(fmt::format("A static executable cannot use the shared library '{}'.",
                                library->name()));
    }
    shared_libraries_.push_back(library.get());
    if (need != Need::if_used) always_loaded_.push_back(library.get());
    add_provider(provider_of(std::move(library)));
}

void Inputs::add_unread(std::string name) {
    add_shared(std::make_unique<ListedLibrary>(std::move(name)), Need::usual);
}

void Inputs::add_provider(std::unique_ptr<Provider> provider) {
    providers_.push_back(std::move(provider));
}

void Inputs::add_when_needed(std::function<void()> add) {
    postponed_.push_back(std::move(add));
}

Offer Inputs::find(std::string_view symbol) {
    for (size_t index = 0;; ++index) {
        while (index == providers_.size()) {
            if (postponed_.empty()) return {};
            postponed_.front()();
            postponed_.pop_front();
        }
        if (const Offer offer = providers_[index]->find(symbol)) return offer;
    }
}

}  // namespace bc::linker
