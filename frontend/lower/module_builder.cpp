#include "frontend/lower/module_builder.h"

#include <utility>

#include "frontend/lower/debug_types.h"
#include "frontend/modules/scope.h"
#include "frontend/modules/source_store.h"
#include "support/prefetch.h"

namespace bc::frontend {
namespace {

void prefetch_references(std::span<Static* const> statics, size_t index) {
    prefetch(as_function(ahead(statics, index, 12)));
    if (const Function* far = as_function(ahead(statics, index, 8))) {
        prefetch(far->scope);
        prefetch(far->body.references);
    }
    if (const Function* near = as_function(ahead(statics, index, 4))) {
        for (const Static* target : near->body.references) prefetch(target);
    }
}

}  // namespace

ModuleBuilder::ModuleBuilder(uint32_t number, std::vector<std::string_view> files)
    : number_(number) {
    module_.files = std::move(files);
    module_.memmove =
        add_symbol({"memmove", ir::SymbolKind::function, ir::Linkage::imported}, nullptr);
    module_.memset =
        add_symbol({"memset", ir::SymbolKind::function, ir::Linkage::imported}, nullptr);
}

// Several declarations may stand for one external symbol, which may be one of our own exports.
ir::SymbolId ModuleBuilder::add_symbol(const ir::Symbol& symbol, Static* target) {
    if (symbol.linkage != ir::Linkage::internal) {
        const auto [known, is_new] =
            external_symbols_.try_emplace(symbol.name, module_.symbols.size());
        if (!is_new && symbol.linkage == ir::Linkage::imported) return known->second;
    }
    statics_.add(target);
    return module_.symbols.add(symbol);
}

ir::SymbolId ModuleBuilder::symbol_of(Static& target) {
    if (std::exchange(target.module_number, number_) == number_) return target.symbol;
    const ir::SymbolKind kind = target.is_function ? ir::SymbolKind::function
                                : as_data(&target)->storage == ir::Storage::thread_local_variable
                                    ? ir::SymbolKind::thread_local_data
                                    : ir::SymbolKind::data;
    return target.symbol = add_symbol({target.name, kind, target.linkage}, &target);
}

void ModuleBuilder::add_runtime(const Runtime& runtime) {
    runtime_ = runtime;
    for (Static* handler : {runtime.index_failed, runtime.null_failed, runtime.division_failed,
                            runtime.unreachable_reached}) {
        if (handler) symbol_of(*handler);
    }
}

void ModuleBuilder::define_all(FunctionRef<bool(Static&)> should_define) {
    for (; defined_count_ < statics_.size(); ++defined_count_) {
        const ir::SymbolId symbol(defined_count_);
        Static* target = statics_[symbol];
        prefetch_references(statics_, defined_count_);
        if (!target || target->linkage == ir::Linkage::imported) continue;
        if (!should_define(*target)) {
            module_.symbols[symbol].linkage = ir::Linkage::imported;
        } else if (target->is_function) {
            define(*as_function(target));
        } else {
            define(*as_data(target));
        }
    }
}

void ModuleBuilder::define(Function& function) {
    const Unit& unit = *function.scope->unit;
    ir::Function& defined = module_.functions.emplace_back();
    defined.symbol = function.symbol;
    defined.position = {static_cast<uint16_t>(unit.index), 0,
                        unit.file->line_at(function.location.offset)};
    defined.is_library = unit.is_library;
    defined.is_shareable = unit.is_library && function.instantiation;
    if (!unit.is_library) defined.result = debug_type(*function.type->result);
    if (function.has(syntax::Attribute::inline_)) defined.inline_hint = ir::InlineHint::always;
    if (function.has(syntax::Attribute::noinline)) defined.inline_hint = ir::InlineHint::never;
    // The function that starts the program has the symbol `main`. Backtraces show the user's.
    if (function.name == "main" && unit.is_library) defined.shown_name = "__entry";
    if (function.name == "main" && !unit.is_library) defined.inline_hint = ir::InlineHint::never;
    functions_.push_back(&function);
    const Body& body = function.body;
    for (Static* target : runtime_.at_compile_time() ? body.references : body.run_time_references)
        symbol_of(*target);
}

void ModuleBuilder::define(const Data& data) {
    const std::span<ir::DataAddress> addresses =
        arena_.array<ir::DataAddress>(data.addresses.size());
    for (size_t index = 0; index < addresses.size(); ++index) {
        const auto& [offset, value] = data.addresses[index];
        addresses[index] = {offset, symbol_of(*value.base), static_cast<int64_t>(value.offset)};
    }
    const bool is_shown =
        data.type && data.location.file && !is_library_path(data.location.file->path());
    module_.data.push_back({data.symbol, data.storage, data.size, data.alignment, data.bytes,
                            addresses, is_shown ? debug_type(*data.type) : nullptr});
}

void ModuleBuilder::prepare_for_memory() {
    module_.thread_local_lookup =
        add_symbol({"__bc_thread_local", ir::SymbolKind::function, ir::Linkage::imported}, nullptr);
}

std::unique_ptr<ir::FunctionSource> ModuleBuilder::function_source(const Interner& names,
                                                                   unsigned worker_count) const {
    return make_function_source(functions_, runtime_, names, worker_count);
}

}  // namespace bc::frontend
