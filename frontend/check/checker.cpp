#include "frontend/check/checker.h"

#include <algorithm>

#include "frontend/check/batch_plan.h"
#include "frontend/check/bodies.h"
#include "frontend/check/borrows.h"
#include "frontend/check/constants.h"
#include "frontend/check/declarations.h"
#include "frontend/check/entry_point.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/locals.h"
#include "frontend/check/names.h"
#include "frontend/check/records.h"
#include "frontend/check/test_cases.h"
#include "frontend/check/type_info.h"
#include "frontend/check/universe.h"
#include "frontend/check/unused_names.h"
#include "frontend/modules/loader.h"
#include "support/error.h"
#include "support/prefetch.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

constexpr size_t bodies_per_grain = 8;

template <typename T>
void move_all(std::vector<T>& from, auto& to) {
    to.insert(to.end(), std::make_move_iterator(from.begin()), std::make_move_iterator(from.end()));
    from.clear();
}

// The instances in a list were made far apart, and long ago.
void prefetch_signatures(std::span<Function* const> functions, size_t index) {
    prefetch(ahead(functions, index, 2));
    if (const Function* next = ahead(functions, index, 1)) prefetch(next->memory);
}

}  // namespace

Checker::Checker(const Options& options, Interner& names, Loader& loader, ThreadPool& pool,
                 CompileTimeHost& host, Diagnostics& diagnostics)
    : program_{options, names, loader, diagnostics}, pool_(pool), host_image_(program_, host) {
    program_.host = &host_image_;
    workers_.reserve(pool.worker_count());
    workers_.emplace_back(names, 0);
    no_file_ = {nullptr, &no_tree_, &loader.program(), nullptr, true};
    loader.universe().unit = &no_file_;
}

// An error ends one step, and the others go on.
template <typename Step>
void Checker::attempt(Step step) {
    try {
        if (!program_.is_over_limit) step();
    } catch (const Stop&) {
        if (!has_errors()) internal_error("checking stopped without an error");
    }
    collect(workers_[0].findings);
    workers_[0].scratch.reset();
}

Context Checker::global_context() {
    return {program_, workers_[0], program_.loader.universe()};
}

bool Checker::has_errors() const {
    return std::any_of(program_.diagnostics.rbegin(), program_.diagnostics.rend(),
                       [](const Diagnostic& diagnostic) { return diagnostic.is_error(); });
}

bool Checker::run() {
    attempt([&] {
        declare_universe(global_context());
        resolve_pending_whens(program_, workers_[0]);
    });
    if (has_errors()) return false;
    check_waiting();
    // A missing `main` is not worth a word beside any other mistake.
    if (!has_errors()) attempt([&] { find_roots(); });
    check_waiting();
    check_loans(program_, loans_);
    if (has_errors()) return false;
    const Context context = global_context();
    if (program_.options.warns_of_unused_names) warn_of_unused_names(context, unmentioned_);
    program_.is_comptime_run->bytes =
        make_data(context, *bool_constant(context, program_.options.is_comptime_run),
                  ir::Storage::constant)
            ->bytes;
    return true;
}

void Checker::check_declaration(Decl& decl) {
    const Context context = global_context().elsewhere(*decl.scope);
    if (decl.state != DeclState::resolved) resolve_global(context, decl, decl.offset);
    if (const Type* type = as_type(decl.value)) complete(context, type, decl.offset);
    const auto* constant = decl.value->as<Constant>();
    const Expr* place = constant ? constant->home : decl.value;
    const auto* global = place ? place->as<Global>() : nullptr;
    if (global && global->data->linkage == ir::Linkage::exported) {
        roots_.exports.push_back(global->data);
        discover(*global->data);
    } else if (global && constant && is_kept_for_debuggers(context, *constant)) {
        roots_.shown_constants.push_back(global->data);
        discover(*global->data);
    }
}

void Checker::find_roots() {
    const Context context = global_context();
    sort_tests(roots_.tests);
    roots_.startup = find_startup_function(context);
    if (roots_.startup) discover(*roots_.startup);
    const auto handler = [&](std::string_view name) -> Static* {
        Expr* value = program_.options.has_checks ? find_library_value(context, name, 0) : nullptr;
        if (value) discover(*as_function(value));
        return value ? as_function(value) : nullptr;
    };
    roots_.runtime = {handler("__index_failed"), handler("__null_failed"),
                      handler("__division_failed"), !program_.options.is_debug};
    // The library may be the first to ask for the tests.
    collect(workers_[0].findings);
    check_waiting();
    complete_test_cases(context, roots_.tests);
    if (const auto* global = program_.test_cases ? program_.test_cases->as<Global>() : nullptr)
        waiting_data_.push_back(global->data);
}

void Checker::check_waiting() {
    while (!program_.is_over_limit) {
        if (declarations_seen_ < program_.loader.user_declarations().size()) {
            attempt([&] {
                check_declaration(*program_.loader.user_declarations()[declarations_seen_++]);
            });
        } else if (!waiting_declarations_.empty()) {
            Decl* decl = waiting_declarations_.front();
            waiting_declarations_.pop_front();
            attempt([&] { check_declaration(*decl); });
        } else if (!waiting_functions_.empty()) {
            check_bodies(std::exchange(waiting_functions_, {}));
        } else if (!waiting_data_.empty()) {
            for (Data* data : std::exchange(waiting_data_, {})) {
                if (!data->is_filled) attempt([&] { fill_type_info(global_context(), *data); });
                for (const StoredAddress& address : data->addresses) discover(*address.value.base);
            }
        } else {
            return;
        }
    }
}

// Those that are queued meanwhile come after all of these, whatever the size of a batch.
void Checker::check_bodies(std::span<Function* const> functions) {
    for (BatchPlan plan; !functions.empty();) {
        const BatchPlan::Batch batch = plan.next(functions.size());
        const bool speculates = batch.speculates && pool_.worker_count() > 1;
        plan.learn(batch, check_batch(functions.first(batch.size), speculates));
        functions = functions.subspan(batch.size);
    }
}

// Half of them lie in another core's cache.
void Checker::prefetch_results(std::span<const Speculation> results, size_t index) {
    if (index + 8 < results.size()) prefetch(&results[index + 8]);
    if (index + 4 < results.size()) {
        prefetch(results[index + 4].body.references);
        results[index + 4].proposals.prefetch();
    }
    if (index + 2 >= results.size()) return;
    for (const Static* target : results[index + 2].body.references) prefetch(target);
}

// Gives the number of bodies that speculation did not finish.
size_t Checker::check_batch(std::span<Function* const> batch, bool speculates) {
    std::vector<Speculation> results(speculates ? batch.size() : 0);
    while (speculates && workers_.size() < pool_.worker_count())
        workers_.emplace_back(program_.names, workers_.size());
    pool_.for_each_at_home(
        results.size(), bodies_per_grain, [&](size_t index) { return batch[index]->maker; },
        [&](size_t index, unsigned worker) {
            prefetch_signatures(batch, index);
            speculate(*batch[index], workers_[worker], results[index]);
        });

    size_t given_up = 0;
    for (size_t index = 0; index < batch.size(); ++index) {
        Function& function = *batch[index];
        prefetch(ahead(batch, index, 8));
        if (speculates) {
            prefetch_results(results, index);
        } else {
            prefetch_signatures(batch, index);
        }
        if (speculates && results[index].body.root &&
            function.state == Function::State::unchecked &&
            results[index].proposals.adopt(program_.instances, workers_[0].arena)) {
            function.body = results[index].body;
            function.state = Function::State::checked;
            collect(results[index].findings);
        } else if (function.state != Function::State::checked) {
            ++given_up;
            attempt([&] {
                require_body(global_context().elsewhere(*function.scope), function,
                             function.location.offset);
            });
        }
        for (Static* target : function.body.run_time_references) {
            if (!target->is_discovered) discover(*target);
        }
    }
    return given_up;
}

void Checker::speculate(Function& function, Worker& worker, Speculation& result) {
    if (function.state != Function::State::unchecked) return;
    const ScopedValue speculating(worker.is_speculating, true);
    try {
        result.body = check_body({program_, worker, *function.scope}, function);
        result.findings = std::exchange(worker.findings, {});
    } catch (const Stop&) {
        worker.findings = {};
    }
    result.proposals = std::exchange(worker.proposals, {});
    worker.scratch.reset();
}

void Checker::collect(Findings& findings) {
    for (Function* function : findings.functions) {
        if (function->has(syntax::Attribute::test)) roots_.tests.push_back(function);
        if (function->linkage == ir::Linkage::exported) roots_.exports.push_back(function);
        discover(*function);
    }
    findings.functions.clear();
    move_all(findings.warnings, program_.diagnostics);
    move_all(findings.declarations, waiting_declarations_);
    move_all(findings.unmentioned, unmentioned_);
    move_all(findings.loans, loans_);
}

void Checker::discover(Static& target) {
    if (std::exchange(target.is_discovered, true) || target.linkage == ir::Linkage::imported)
        return;
    if (target.is_function) return waiting_functions_.push_back(as_function(&target));
    Data& data = *as_data(&target);
    if (!data.is_filled || !data.addresses.empty()) waiting_data_.push_back(&data);
    if (data.location.file) count_global(data);
}

// Code reaches its data by 32-bit distances.
void Checker::count_global(const Data& global) {
    if ((global_bytes_ += global.size) <= INT32_MAX || std::exchange(program_.is_over_limit, true))
        return;
    program_.diagnostics.push_back({ErrorCode::limit_exceeded, global.location,
                                    fmt::format("with '{}', the program's globals take more than 2 "
                                                "GiB; allocate such memory at run time",
                                                global.name)});
}

}  // namespace bc::frontend
