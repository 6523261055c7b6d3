// Reads and parses the program's files, follows `#load` and `#import`, and puts each file-level
// name in its scope. The checker comes back for library modules that turn out to be needed, and
// with the branches that `#when`s choose.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "frontend/modules/import_graph.h"
#include "frontend/modules/link_requests.h"
#include "frontend/modules/scope.h"
#include "frontend/modules/source_store.h"
#include "frontend/syntax/parse.h"
#include "support/thread_pool.h"

namespace bc::frontend {

// Where the items of a file go at some point in it.
struct Placement {
    Unit* unit;
    Scope* target;
    Scope* public_target;
};

struct PendingWhen {
    const syntax::When* syntax;
    Placement placement;
};

class Loader {
public:
    Loader(const Options& options, LinkRequests requests, Interner& names, ThreadPool& pool,
           Diagnostics& diagnostics);

    // Each of these returns with all that it led to loaded. A module is null after an error.
    void load_program();
    Module* import(std::string_view path, Location directive);
    Module* import_library(std::string_view path);
    void include(syntax::Nodes items, Placement placement);

    // The always-loaded library shows through it. The compiler's own names are in its parent.
    Scope& global_scope() { return global_scope_; }
    Scope& universe() { return universe_; }
    Module& program() { return program_; }

    const SourceStore& store() const { return store_; }
    const LinkRequests& link_requests() const { return link_requests_; }
    std::vector<const SourceFile*> files() const;
    bool has_failed() const {
        return exit_status(std::span(diagnostics_).subspan(first_diagnostic_)) != 0;
    }

    // These only grow. Declarations are in the order of files, and then of the source.
    const std::deque<Unit>& units() const { return units_; }
    const std::vector<std::string_view>& unit_paths() const { return unit_paths_; }
    const std::vector<Decl*>& user_declarations() const { return user_declarations_; }
    const std::vector<Decl*>& lifetime_operators() const { return lifetime_operators_; }

    // In source order. The checker takes them.
    std::deque<PendingWhen> pending_whens;

private:
    struct ParsedFile {
        std::string path;
        Location first_request;
        std::unique_ptr<SourceFile> source = {};
        syntax::Tree tree{};
        Diagnostics diagnostics = {};
        bool is_parsed = false;
    };

    void set_up(Module& module);
    Module* request_module(std::string_view name, std::string_view beside, Location directive);
    void open_module(Module& module, const std::string& folder, Location directive);
    void request_file(const std::string& path, Module& module, Scope& target, Location directive);
    void finish_loading();
    void parse_new_files();
    void parse_file(ParsedFile& file, unsigned worker);

    void place_items(syntax::Nodes items, Placement placement);
    void place_declaration(const syntax::Declaration& declaration, const Placement& placement);
    void place_load(const syntax::Load& load, const Placement& placement);
    Module* place_import(const syntax::Import& import, const Unit& unit);
    void change_visibility(const syntax::VisibilityChange& change, Placement& placement);
    void open_named_scope(const syntax::NamedScope& named, Placement& placement);

    const Options& options_;
    LinkRequests link_requests_;
    Interner& names_;
    ThreadPool& pool_;
    Diagnostics& diagnostics_;
    size_t first_diagnostic_ = 0;  // Of the load under way.
    SourceStore store_;
    Arena arena_;
    ImportGraph imports_;
    std::vector<syntax::ParserMemory> parser_memory_;

    Scope universe_;
    Scope global_scope_;
    Module program_;
    std::map<std::string, Module> modules_;
    std::map<std::string, ParsedFile> files_;
    std::vector<std::unique_ptr<SourceFile>> manifests_;
    std::map<std::pair<const ParsedFile*, const Scope*>, Unit*> loaded_;
    NameMap<Decl> named_scopes_;

    std::deque<Unit> units_;
    std::vector<std::string_view> unit_paths_;
    std::vector<std::pair<Unit*, ParsedFile*>> waiting_;
    std::vector<Decl*> user_declarations_;
    std::vector<Decl*> lifetime_operators_;
};

}  // namespace bc::frontend
