#include "tests/unit/driver/ir_program.h"

#include <cstring>

namespace bc::testing {

IrProgram::IrProgram() {
    module.memmove = import("memmove", reinterpret_cast<void*>(&std::memmove));
    module.memset = import("memset", reinterpret_cast<void*>(&std::memset));
}

ir::SymbolId IrProgram::import(std::string_view name, void* address) {
    const ir::SymbolId symbol =
        module.symbols.add({name, ir::SymbolKind::function, ir::Linkage::imported});
    imports_[symbol.index()] = address;
    return symbol;
}

ir::SymbolId IrProgram::define(std::vector<ir::Shape> parameters, ir::Shape result, Body body) {
    const ir::SymbolId symbol = module.symbols.add({"f"});
    module.functions.push_back({symbol});
    module.roots.push_back(symbol);
    definitions_.push_back({std::move(parameters), result, std::move(body)});
    return symbol;
}

void IrProgram::load(driver::CodegenOptions options) {
    options.target = host_target();
    options.verify = true;
    ThreadPool pool(1);
    addresses_ = image_.load(driver::generate_code(module, *this, options, pool),
                             [&](objfile::SymbolId symbol) { return imports_.at(symbol.index()); });
}

void IrProgram::build(uint32_t function, unsigned, ir::Builder& builder) const {
    const Definition& definition = definitions_[function];
    builder.begin_function({definition.parameters, definition.result});
    definition.body(builder);
}

std::vector<driver::CodegenOptions> every_mode() {
    using driver::Optimization;
    return {{.optimization = Optimization::debug},
            {.optimization = Optimization::release_fast},
            {.optimization = Optimization::release_fast,
             .cpu = *driver::parse_cpu("native", host_target())}};
}

}  // namespace bc::testing
