#include "frontend/frontend.h"

#include <optional>
#include <utility>

#include "frontend/check/checker.h"
#include "frontend/lower/module_builder.h"
#include "frontend/modules/loader.h"

namespace bc::frontend {

struct Frontend::State {
    State(Options given, LinkRequests requests, ThreadPool& threads, CompileTimeHost& host)
        : options(std::move(given)),
          pool(threads),
          loader(options, std::move(requests), names, pool, diagnostics),
          checker(options, names, loader, pool, host, diagnostics) {}

    Options options;
    ThreadPool& pool;
    Diagnostics diagnostics;
    Interner names{known_names};
    Loader loader;
    Checker checker;
    std::optional<ModuleBuilder> builder;
    std::unique_ptr<ir::FunctionSource> function_source;
};

Frontend::Frontend(Options options, LinkRequests requests, ThreadPool& pool, CompileTimeHost& host)
    : state_(std::make_unique<State>(std::move(options), std::move(requests), pool, host)) {}

Frontend::~Frontend() = default;

bool Frontend::parse() {
    state_->loader.load_program();
    return exit_status(state_->diagnostics) == 0;
}

bool Frontend::check() {
    const bool is_sound = state_->checker.run();
    put_in_order(state_->diagnostics);
    return is_sound;
}

const ir::Module& Frontend::module() {
    if (state_->builder) return state_->builder->module();
    ModuleBuilder& builder =
        state_->builder.emplace(state_->checker.next_module_number(), state_->loader.unit_paths());
    const Roots& roots = state_->checker.roots();
    if (roots.startup) {
        roots.startup->name = "main";
        roots.startup->linkage = ir::Linkage::exported;
        builder.symbol_of(*roots.startup);
    }
    for (Static* exported : roots.exports) builder.symbol_of(*exported);
    for (Data* constant : roots.shown_constants) builder.symbol_of(*constant);
    if (state_->options.keeps_tests) {
        for (Function* test : roots.tests)
            builder.module().roots.push_back(builder.symbol_of(*test));
    }
    builder.add_runtime(roots.runtime);
    builder.define_all([](Static&) { return true; });
    return builder.module();
}

const ir::FunctionSource& Frontend::function_source(Destination destination) {
    module();
    if (destination == Destination::memory) state_->builder->prepare_for_memory();
    state_->function_source =
        state_->builder->function_source(state_->names, state_->pool.worker_count());
    return *state_->function_source;
}

std::vector<TestFunction> Frontend::tests() const {
    std::vector<TestFunction> tests;
    for (const Function* test : state_->checker.roots().tests)
        tests.push_back({test->name, test->location, test->symbol});
    return tests;
}

const Diagnostics& Frontend::diagnostics() const {
    return state_->diagnostics;
}

const LinkRequests& Frontend::link_requests() const {
    return state_->loader.link_requests();
}

std::vector<const SourceFile*> Frontend::files() const {
    return state_->loader.files();
}

}  // namespace bc::frontend
