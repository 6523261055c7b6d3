// Lets a test write functions in the IR, compile them for the host, and call them.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "driver/codegen.h"
#include "ir/graph/builder.h"
#include "linker/memory_image.h"

namespace bc::testing {

class IrProgram final : public ir::FunctionSource {
public:
    using Body = std::function<void(ir::Builder&)>;

    IrProgram();

    ir::SymbolId import(std::string_view name, void* address);
    ir::SymbolId define(std::vector<ir::Shape> parameters, ir::Shape result, Body body);
    void load(driver::CodegenOptions options);

    template <typename Function>
    Function* function(ir::SymbolId symbol) const {
        return reinterpret_cast<Function*>(addresses_[objfile::SymbolId(symbol.index())]);
    }

    void build(uint32_t function, unsigned worker, ir::Builder& builder) const override;

    ir::Module module;

private:
    struct Definition {
        std::vector<ir::Shape> parameters;
        ir::Shape result;
        Body body;
    };

    std::vector<Definition> definitions_;
    std::map<uint32_t, void*> imports_;
    linker::MemoryImage image_;
    linker::MemoryImage::Addresses addresses_;
};

// Debug and release, the latter also with all that the host's processor has.
std::vector<driver::CodegenOptions> every_mode();

constexpr ir::Shape word = ir::Shape::scalar(ir::Type::i64);

}  // namespace bc::testing
