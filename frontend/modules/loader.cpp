#include "frontend/modules/loader.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/modules/manifest.h"
#include "frontend/syntax/names.h"
#include "support/error.h"
#include "support/files.h"
#include "support/suggestion.h"

namespace bc::frontend {
namespace {

void add_missing(std::vector<std::string>& list, const std::vector<std::string>& items) {
    for (const std::string& item : items) {
        if (std::find(list.begin(), list.end(), item) == list.end()) list.push_back(item);
    }
}

bool is_exported(const syntax::Tree& tree, const syntax::Declaration& declaration) {
    const auto* function = declaration.values.empty()
                               ? nullptr
                               : tree.get_if<syntax::Function>(tree[declaration.values][0]);
    return (function ? function->attributes : declaration.attributes)
        .has(syntax::Attribute::export_);
}

std::string near_module(const SourceStore& store, std::string_view name) {
    const std::string wanted = fmt::format("std/{}", file_name_of(name));
    const std::vector<std::string> modules = store.library_modules("std");
    if (std::ranges::count(modules, wanted) != 0)
        return fmt::format("; did you mean '{}'?", wanted);
    Suggestion nearest(wanted);
    for (const std::string& path : modules) nearest.consider(path);
    return nearest.best().empty() ? "" : fmt::format("; did you mean '{}'?", nearest.best());
}

}  // namespace

Loader::Loader(const Options& options, LinkRequests requests, Interner& names, ThreadPool& pool,
               Diagnostics& diagnostics)
    : options_(options),
      link_requests_(std::move(requests)),
      names_(names),
      pool_(pool),
      diagnostics_(diagnostics),
      store_(options),
      global_scope_{.parent = &universe_} {
    parser_memory_.emplace_back(names);
    set_up(program_);
}

// A module's two scopes and the imports of both are one step of a lookup.
void Loader::set_up(Module& module) {
    module.private_scope.parent = &global_scope_;
    imports_.add(module.private_scope, module.public_scope);
}

void Loader::load_program() {
    const auto make_global = [&](std::string_view name) {
        if (const Module* module = request_module(name, library_root, {}))
            imports_.add(global_scope_, module->public_scope);
    };
    if (options_.loads_builtin_library) make_global("builtin");
    if (options_.entry_point == EntryPoint::build) make_global("build");
    for (const std::string& name : options_.files) {
        if (const auto path = store_.find_file(name, "")) {
            request_file(*path, program_, program_.public_scope, {});
        } else if (is_folder(name)) {
            diagnostics_.push_back({ErrorCode::unreadable_file,
                                    {},
                                    fmt::format("'{}' is a folder, not a source file", name)});
        } else {
            diagnostics_.push_back(
                {ErrorCode::not_found, {}, fmt::format("there is no file '{}'", name)});
        }
    }
    finish_loading();
}

Module* Loader::import(std::string_view path, Location directive) {
    first_diagnostic_ = diagnostics_.size();
    Module* module = request_module(
        path, directive.file ? folder_of(directive.file->path()) : library_root, directive);
    finish_loading();
    return has_failed() ? nullptr : module;
}

Module* Loader::import_library(std::string_view path) {
    return import(path, {});
}

void Loader::include(syntax::Nodes items, Placement placement) {
    first_diagnostic_ = diagnostics_.size();
    // The `#when`s inside a branch come before those after it.
    std::deque<PendingWhen> later = std::exchange(pending_whens, {});
    place_items(items, placement);
    finish_loading();
    later.insert(later.begin(), pending_whens.begin(), pending_whens.end());
    pending_whens = std::move(later);
}

std::vector<const SourceFile*> Loader::files() const {
    std::vector<const SourceFile*> sources;
    for (const auto& [path, file] : files_) {
        if (file.source) sources.push_back(file.source.get());
    }
    return sources;
}

Module* Loader::request_module(std::string_view name, std::string_view beside, Location directive) {
    const auto folder = store_.find_module(name, beside);
    if (!folder) {
        diagnostics_.push_back(
            {ErrorCode::not_found, directive,
             fmt::format("there is no module '{}': no such folder holds a module.yaml{}", name,
                         near_module(store_, name))});
        return nullptr;
    }
    const auto [entry, is_new] = modules_.try_emplace(*folder);
    if (is_new) open_module(entry->second, entry->first, directive);
    return &entry->second;
}

void Loader::open_module(Module& module, const std::string& folder, Location directive) {
    const auto report = [&](ErrorCode code, std::string text) {
        diagnostics_.push_back({code, directive, std::move(text)});
    };
    module.name = file_name_of(folder);
    set_up(module);
    try {
        manifests_.push_back(store_.read(join_path(folder, "module.yaml")));
    } catch (const Error& error) {
        return report(ErrorCode::unreadable_file, error.what());
    }
    const auto manifest = read_manifest(*manifests_.back(), options_.target, diagnostics_);
    if (!manifest) return;
    if (!manifest->supports_target) {
        return report(ErrorCode::unsupported_target,
                      fmt::format("the module '{}' does not support {}", module.name,
                                  triple_of(options_.target)));
    }
    for (const std::string& source : manifest->sources) {
        const auto path = store_.locate(join_path(folder, source));
        if (path) request_file(*path, module, module.public_scope, directive);
        if (!path)
            report(
                ErrorCode::not_found,
                fmt::format("the module '{}' lists '{}', which is not there", module.name, source));
    }
    for (const std::string& name : manifest->link.library_folders) {
        const auto path = real_path(join_path(folder, name));
        if (path) add_missing(link_requests_.library_folders, {*path});
        if (!path)
            report(ErrorCode::not_found,
                   fmt::format("the module '{}' has no library folder '{}'", module.name, name));
    }
    add_missing(link_requests_.run_time_libraries, manifest->link.run_time_libraries);
    add_missing(link_requests_.compile_time_libraries, manifest->link.compile_time_libraries);
    add_missing(link_requests_.linker_options, manifest->link.linker_options);
}

void Loader::request_file(const std::string& path, Module& module, Scope& target,
                          Location directive) {
    ParsedFile& file = files_.try_emplace(path, ParsedFile{path, directive}).first->second;
    Unit*& unit = loaded_[{&file, &target}];
    if (unit) return;
    unit = &units_.emplace_back(Unit{nullptr, &file.tree, &module, &target, is_library_path(path),
                                     static_cast<uint32_t>(units_.size())});
    unit->private_scope.unit = unit;
    unit->private_scope.parent = target.unit ? &target : &module.private_scope;
    unit_paths_.push_back(file.path);
    waiting_.emplace_back(unit, &file);
}

// Files are parsed in waves, each in parallel. Names are placed by one thread, in a fixed order.
void Loader::finish_loading() {
    while (!waiting_.empty()) {
        parse_new_files();
        for (const auto& [unit, file] : std::exchange(waiting_, {})) {
            unit->file = file->source.get();
            const bool is_whole = exit_status(file->diagnostics) == 0;
            for (Diagnostic& diagnostic : std::exchange(file->diagnostics, {}))
                diagnostics_.push_back(std::move(diagnostic));
            if (!is_whole) file->tree.items = {};
            place_items(file->tree.items, {unit, unit->public_scope, unit->public_scope});
        }
    }
    imports_.flatten(arena_);
}

void Loader::parse_new_files() {
    std::vector<ParsedFile*> files;
    size_t from_disk = 0;
    for (const auto& [unit, file] : waiting_) {
        if (std::exchange(file->is_parsed, true)) continue;
        files.push_back(file);
        from_disk += unit->is_library ? 0 : 1;
    }
    // The library's files are too small to be worth waking a thread.
    const bool in_parallel = from_disk > 2;
    while (in_parallel && parser_memory_.size() < pool_.worker_count())
        parser_memory_.emplace_back(names_);
    pool_.for_each(files.size(), in_parallel ? 1 : files.size(),
                   [&](size_t index, unsigned worker) { parse_file(*files[index], worker); });
}

void Loader::parse_file(ParsedFile& file, unsigned worker) {
    try {
        file.source = store_.read(file.path);
    } catch (const Error& error) {
        file.diagnostics.push_back({ErrorCode::unreadable_file, file.first_request, error.what()});
        return;
    }
    const syntax::ParseOptions options = {.blc_readings =
                                              options_.blc_readings && !is_library_path(file.path)};
    file.tree = syntax::parse(*file.source, options, parser_memory_[worker], file.diagnostics);
}

void Loader::place_items(syntax::Nodes items, Placement placement) {
    const syntax::Tree& tree = *placement.unit->tree;
    for (const syntax::NodeId item : tree[items]) {
        if (const auto* declaration = tree.get_if<syntax::Declaration>(item)) {
            place_declaration(*declaration, placement);
        } else if (const auto* load = tree.get_if<syntax::Load>(item)) {
            place_load(*load, placement);
        } else if (const auto* import = tree.get_if<syntax::Import>(item)) {
            if (const Module* module = place_import(*import, *placement.unit))
                imports_.add(*placement.target, module->public_scope);
        } else if (const auto* change = tree.get_if<syntax::VisibilityChange>(item)) {
            change_visibility(*change, placement);
        } else if (const auto* named = tree.get_if<syntax::NamedScope>(item)) {
            open_named_scope(*named, placement);
        } else {
            pending_whens.push_back({&tree.get<syntax::When>(item), placement});
        }
    }
}

void Loader::place_declaration(const syntax::Declaration& declaration, const Placement& placement) {
    Unit& unit = *placement.unit;
    const auto on_duplicate = [&](const Decl& decl, const Decl& earlier) {
        diagnostics_.push_back(duplicate_error(decl, earlier, names_));
    };
    const std::span<Decl> decls = declare(declaration, DeclKind::global, unit.private_scope,
                                          *placement.target, arena_, on_duplicate);
    const Name name = decls[0].name;
    if (name == known("operator copy") || name == known("operator destroy"))
        lifetime_operators_.push_back(decls.data());
    if (unit.is_library) return;

    for (Decl& decl : decls) user_declarations_.push_back(&decl);
    const bool is_main = name == known("main") && unit.module == &program_;
    if (placement.target == &unit.private_scope &&
        (is_main || is_exported(*unit.tree, declaration))) {
        diagnostics_.push_back({ErrorCode::bad_directive, decls[0].location(),
                                fmt::format("'{}' is used from outside, and so cannot be private",
                                            names_.text(name))});
    }
    // The library's named imports wait until they are used.
    for (const syntax::NodeId value : (*unit.tree)[declaration.values]) {
        if (const auto* import = unit.tree->get_if<syntax::Import>(value))
            place_import(*import, unit);
    }
}

void Loader::place_load(const syntax::Load& load, const Placement& placement) {
    const Unit& unit = *placement.unit;
    const std::string_view name = unit.tree->text(load.path);
    const Location directive = {unit.file, load.offset};
    // A named scope holds only what its own files declare.
    Scope& target =
        placement.target == placement.public_target ? *unit.public_scope : *placement.target;
    if (const auto path = store_.find_file(name, folder_of(unit.file->path()))) {
        // The library's types and globals exist once, however a program reaches them.
        if (unit.is_library || !is_library_path(*path))
            return request_file(*path, *unit.module, target, directive);
    }
    // Older programs load a file of the library, such as "std/math.bl", where there is a module
    // now.
    for (const std::string_view module : {name.substr(0, name.rfind('.')), folder_of(name)}) {
        if (!store_.locate(fmt::format("{}/{}/module.yaml", library_root, module))) continue;
        return imports_.add(target, request_module(module, library_root, directive)->public_scope);
    }
    diagnostics_.push_back(
        {ErrorCode::not_found, directive, fmt::format("there is no file '{}'", name)});
}

Module* Loader::place_import(const syntax::Import& import, const Unit& unit) {
    const Location directive = {unit.file, import.offset};
    Module* module =
        request_module(unit.tree->text(import.path), folder_of(unit.file->path()), directive);
    if (module != unit.module) return module;
    diagnostics_.push_back(
        {ErrorCode::bad_directive_use, directive, "a module cannot import itself"});
    return nullptr;
}

void Loader::change_visibility(const syntax::VisibilityChange& change, Placement& placement) {
    Unit& unit = *placement.unit;
    switch (change.visibility) {
        case syntax::Visibility::public_: placement.target = placement.public_target; break;
        case syntax::Visibility::private_: placement.target = &unit.private_scope; break;
        case syntax::Visibility::module:
            placement.target = &unit.module->private_scope;
            if (unit.module != &program_) break;
            diagnostics_.push_back({ErrorCode::bad_directive,
                                    {unit.file, change.offset},
                                    "'#scope_module' is only for the files of a module"});
    }
}

// All the scopes of one name are one. The rest of the file sees into it, just outside its private
// scope.
void Loader::open_named_scope(const syntax::NamedScope& named, Placement& placement) {
    Unit& unit = *placement.unit;
    if (placement.public_target != unit.public_scope) {
        diagnostics_.push_back({ErrorCode::bad_directive,
                                {unit.file, named.offset},
                                "a file has at most one '#scope'"});
        return;
    }
    Decl* decl = named_scopes_.find(named.name);
    if (!decl) {
        decl = arena_.make<Decl>(named.name, named.offset, arena_.make<Scope>(),
                                 DeclKind::named_scope);
        named_scopes_.insert(named.name, decl, arena_);
    }
    if (const Decl* earlier = unit.public_scope->add(*decl, arena_)) {
        diagnostics_.push_back(
            duplicate_error(Decl{named.name, named.offset, &unit.private_scope}, *earlier, names_));
    }
    unit.private_scope.parent =
        arena_.make<Scope>(ScopeKind::file_level, unit.private_scope.parent);
    imports_.add(*unit.private_scope.parent, *decl->scope, named.offset);
    placement.target = placement.public_target = decl->scope;
}

}  // namespace bc::frontend
