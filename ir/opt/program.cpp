#include "ir/opt/program.h"

#include <fmt/core.h>

#include <algorithm>

#include "ir/opt/analysis/call_graph.h"
#include "ir/opt/pipeline.h"
#include "support/error.h"

namespace bc::ir {
namespace {

constexpr size_t functions_per_task = 4;

CFunction recognize(const Symbol& symbol) {
    const std::string_view name = symbol.name;
    if (symbol.linkage != Linkage::imported) return CFunction::other;
    if (name == "abort" || name == "exit" || name == "_exit") return CFunction::exit;
    if (name == "memcpy") return CFunction::memcpy;
    return name == "memset" ? CFunction::memset : CFunction::other;
}

}  // namespace

OptimizedProgram::OptimizedProgram(const Module& module, const TargetTraits& target,
                                   Options options, Build build, ThreadPool& pool)
    : module_(module),
      target_(target),
      options_(options),
      workspaces_(pool.worker_count()),
      graphs_(module.functions.size()),
      summaries_(module.functions.size()) {
    describe_symbols();
    pool.for_each(graphs_.size(), functions_per_task, [&](size_t index, unsigned worker) {
        const auto function = static_cast<uint32_t>(index);
        graphs_[function] = run_stage(function, build(function, worker), worker,
                                      [](FunctionOptimizer& optimizer) { optimizer.prepare(); });
        summaries_[function] =
            summarize(graphs_[function], module.functions[function].symbol, facts_);
    });
    find_reached();
    describe_data();
    inline_bottom_up(pool);
    find_reached();
    describe_data();
}

const Graph& OptimizedProgram::finish(uint32_t function, unsigned worker) {
    return run_stage(function, std::exchange(graphs_[function], {}), worker,
                     [](FunctionOptimizer& optimizer) { optimizer.finish(); });
}

template <typename Stage>
const Graph& OptimizedProgram::run_stage(uint32_t function, const Graph& input, unsigned worker,
                                         Stage stage) {
    Workspace& workspace = workspaces_[worker];
    workspace.graph = input;
    const SymbolId symbol = module_.functions[function].symbol;
    FunctionOptimizer optimizer(
        workspace.graph, workspace.spare,
        {facts_, target_, symbol, options_.for_size, variables_of(function)},
        options_.verify ? &module_ : nullptr);
    try {
        stage(optimizer);
        return workspace.graph;
    } catch (const InternalError& error) {
        throw InternalError(
            fmt::format("optimizing `{}`: {}", module_.symbols[symbol].name, error.what()));
    }
}

void OptimizedProgram::describe_symbols() {
    facts_.resize(module_.symbols.size());
    functions_.resize(module_.symbols.size());
    for (const SymbolId symbol : module_.symbols.ids()) {
        facts_[symbol].c_function = recognize(module_.symbols[symbol]);
        facts_[symbol].may_return = facts_[symbol].c_function != CFunction::exit;
    }
    for (const Data& data : module_.data) {
        facts_[data.symbol].data = &data;
        facts_[data.symbol].is_read_only = data.storage == Storage::constant;
    }
    for (uint32_t i = 0; i < module_.functions.size(); ++i)
        functions_[module_.functions[i].symbol] = i;
}

void OptimizedProgram::find_reached() {
    is_reached_.assign(module_.symbols.size(), false);
    use_counts_.assign(module_.symbols.size(), 0);
    is_leaked_.assign(module_.symbols.size(), 0);
    std::vector<SymbolId> pending;
    const auto use = [&](SymbolId symbol) {
        if (use_counts_[symbol]++ == 0) pending.push_back(symbol);
    };
    const auto leak = [&](SymbolId symbol) {
        use(symbol);
        is_leaked_[symbol] = 1;
    };
    for (const SymbolId symbol : module_.roots) leak(symbol);
    for (const SymbolId symbol : {module_.memmove, module_.memset, module_.thread_local_lookup}) {
        if (symbol) leak(symbol);
    }
    for (const SymbolId symbol : module_.symbols.ids()) {
        if (module_.symbols[symbol].linkage == Linkage::exported) leak(symbol);
    }
    while (!pending.empty()) {
        const SymbolId symbol = pending.back();
        pending.pop_back();
        is_reached_[symbol.index()] = true;
        if (const Data* data = facts_[symbol].data) {
            for (const DataAddress& address : data->addresses) leak(address.symbol);
        } else if (functions_[symbol]) {
            for (const SymbolId used : summaries_[*functions_[symbol]].uses) use(used);
            for (const SymbolId leaked : summaries_[*functions_[symbol]].leaked)
                is_leaked_[leaked] = 1;
        }
    }
}

// A variable that is only reached by name, and never written by name, is a constant.
void OptimizedProgram::describe_data() {
    IdVector<SymbolId, uint8_t> is_written(module_.symbols.size());
    for (uint32_t function = 0; function < summaries_.size(); ++function) {
        if (!is_reached_[module_.functions[function].symbol.index()]) continue;
        for (const SymbolId symbol : summaries_[function].written) is_written[symbol] = 1;
    }
    for (const Data& data : module_.data) {
        SymbolFacts& facts = facts_[data.symbol];
        facts.is_private =
            data.storage != Storage::thread_local_variable && is_leaked_[data.symbol] == 0;
        facts.is_read_only |= facts.is_private && is_written[data.symbol] == 0;
    }
}

Callee OptimizedProgram::as_callee(uint32_t function) const {
    const Function& source = module_.functions[function];
    Callee callee =
        describe_callee(graphs_[function], source.inline_hint, use_counts_[source.symbol] == 1);
    callee.variables = variables_of(function);
    if (!source.is_library) callee.shown_name = module_.shown_name_of(source);
    return callee;
}

// What one level finds is published only once it is done, so no result depends on timing.
void OptimizedProgram::inline_bottom_up(ThreadPool& pool) {
    std::vector<std::vector<uint32_t>> references(graphs_.size());
    for (uint32_t function = 0; function < graphs_.size(); ++function) {
        for (const SymbolId symbol : summaries_[function].uses) {
            if (functions_[symbol]) references[function].push_back(*functions_[symbol]);
        }
    }
    CallOrder order = order_calls(references);
    IdVector<SymbolId, Callee> callees(module_.symbols.size());
    const auto symbol_of = [&](uint32_t function) { return module_.functions[function].symbol; };
    for (std::vector<uint32_t>& level : order.levels) {
        std::erase_if(level,
                      [&](uint32_t function) { return !is_reached_[symbol_of(function).index()]; });
        pool.for_each(level.size(), functions_per_task, [&](size_t index, unsigned worker) {
            const uint32_t function = level[index];
            graphs_[function] =
                run_stage(function, graphs_[function], worker, [&](FunctionOptimizer& optimizer) {
                    optimizer.integrate([&](SymbolId symbol) { return callees[symbol]; },
                                        order.is_recursive[function]);
                });
            summaries_[function] = summarize(graphs_[function], symbol_of(function), facts_);
        });
        for (const uint32_t function : level) {
            const SymbolId symbol = symbol_of(function);
            const Summary& summary = summaries_[function];
            facts_[symbol].may_write = summary.may_write;
            facts_[symbol].may_return = summary.may_return;
            const bool calls_itself =
                std::find(summary.uses.begin(), summary.uses.end(), symbol) != summary.uses.end();
            if (!calls_itself) callees[symbol] = as_callee(function);
        }
    }
}

}  // namespace bc::ir
