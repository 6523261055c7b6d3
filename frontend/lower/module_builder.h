// Gathers statics into an IR module: gives each a symbol, and defines it with all that it uses.
#pragma once

#include <tsl/robin_map.h>

#include <memory>
#include <vector>

#include "frontend/lower/lower.h"
#include "support/arena.h"
#include "support/function_ref.h"

namespace bc::frontend {

// A static has a symbol in only one module at a time, so a module is compiled before the next one
// is started.
class ModuleBuilder {
public:
    // `number` tells this module from the earlier ones, and is not 0.
    ModuleBuilder(uint32_t number, std::vector<std::string_view> files);

    ir::SymbolId symbol_of(Static& target);
    void add_runtime(const Runtime& runtime);

    // Defines what has a symbol so far, and so on. What `should_define` refuses is imported.
    void define_all(FunctionRef<bool(Static&)> should_define);

    // No loader will set up the thread-local variables, so the host must be asked for them.
    void prepare_for_memory();

    std::unique_ptr<ir::FunctionSource> function_source(const Interner& names,
                                                        unsigned worker_count) const;
    ir::Module& module() { return module_; }
    // Null for the symbols that only the back ends use.
    Static* static_of(ir::SymbolId symbol) const { return statics_[symbol]; }

private:
    ir::SymbolId add_symbol(const ir::Symbol& symbol, Static* target);
    void define(Function& function);
    void define(const Data& data);

    uint32_t number_;
    ir::Module module_;
    Runtime runtime_;
    Arena arena_;
    IdVector<ir::SymbolId, Static*> statics_;
    size_t defined_count_ = 0;
    std::vector<Function*> functions_;
    tsl::robin_map<std::string_view, ir::SymbolId> external_symbols_;
};

}  // namespace bc::frontend
