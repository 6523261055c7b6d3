// Finds and opens the files of a link, and keeps them alive. Libraries are searched in the order in
// which they were added, wherever the reference comes from, so their order seldom matters.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "linker/linker.h"
#include "linker/platform.h"
#include "linker/provider.h"
#include "objfile/bytes.h"
#include "support/files.h"

namespace bc::linker {

enum class Need : uint8_t {
    usual,  // A shared library is loaded with the program, even if it answers for no symbol.
    if_used,
    whole,  // Every member of an archive is linked.
};

class Inputs {
public:
    explicit Inputs(const Options& options);

    const Options& options() const { return options_; }
    LibraryKinds usable_libraries() const;

    void add_named_by_user();
    void add_file(const std::string& path, Need need = Need::usual);
    // Adds the file of that name in the first of `folders` that has one, if any does.
    void add_if_present(std::span<const std::string> folders, std::string_view name);
    void add_library(std::string_view name, Need need = Need::usual);
    void add_object(objfile::Object object);
    void add_shared(std::unique_ptr<objfile::SharedLibrary> library, Need need);
    // A shared library that is not on this machine, but is loaded with the program.
    void add_unread(std::string name);
    // `object` is linked only if one of its symbols is needed.
    void add_spare(objfile::Object object) { add_provider(provider_of(std::move(object))); }
    void add_provider(std::unique_ptr<Provider> provider);

    // `add` runs once a symbol is sought that nothing added before it has.
    void add_when_needed(std::function<void()> add);

    // Says where the symbols are that nothing offers, when that library cannot be read.
    using Assumption = std::function<objfile::Import(std::string_view symbol)>;
    void assume(Assumption assumption) { assumption_ = std::move(assumption); }
    const Assumption& assumption() const { return assumption_; }

    Offer find(std::string_view symbol);

    std::span<const objfile::Object* const> objects() const { return objects_; }
    std::span<const objfile::SharedLibrary* const> shared_libraries() const {
        return shared_libraries_;
    }
    std::span<const objfile::SharedLibrary* const> always_loaded() const { return always_loaded_; }

    // The user's folders, then the system's.
    std::span<const std::string> folders() const { return folders_; }
    std::span<const std::string> system_folders() const {
        return folders().subspan(options_.library_folders.size());
    }

private:
    struct OpenFile {
        std::string path;
        MappedFile contents;
    };

    void add_contents(objfile::FileView file, Need need);
    void add_archive(objfile::FileView file, Need need);
    void add_script(objfile::FileView file, Need need);

    const Options& options_;
    std::vector<std::string> folders_;
    std::deque<OpenFile> files_;
    std::deque<objfile::Object> owned_objects_;
    std::vector<const objfile::Object*> objects_;
    std::vector<std::unique_ptr<Provider>> providers_;
    std::vector<const objfile::SharedLibrary*> shared_libraries_;
    std::vector<const objfile::SharedLibrary*> always_loaded_;
    std::deque<std::function<void()>> postponed_;
    Assumption assumption_;
};

}  // namespace bc::linker
