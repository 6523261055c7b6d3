// What says where a program's code came from: DWARF for debuggers, and the code map for the
// program's own backtraces. Each batch of functions is described by the thread that compiles it.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "driver/codegen.h"
#include "ir/machine/code.h"
#include "ir/machine/frame.h"
#include "objfile/dwarf/data_unit.h"
#include "support/debug_info.h"

namespace bc::driver {

struct CompiledFunction {
    const ir::Function& source;
    ir::machine::Extent extent;
    std::span<const ir::machine::Mark> marks;
    std::span<const ir::SourcePosition> positions;
    const ir::machine::Frame& frame;
    const FunctionVariables* variables;  // Null without DWARF.
};

void list_lines(const CompiledFunction& function, std::vector<LineMark>& lines);

// Makes the variables name the slots that stand for theirs in the optimized graph.
void follow_slots(FunctionVariables& variables, const ir::Graph& optimized);

class DebugTables {
public:
    // Adds the symbols that the batches need to the object.
    DebugTables(objfile::Object& object, const ir::Module& module, const CodegenOptions& options,
                size_t batch_count);
    ~DebugTables();

    void add(size_t batch, const CompiledFunction& function);
    void finish_batch(size_t batch);

    // Once the object has its data.
    void finish(const ir::FunctionSource& source);

private:
    struct Batch;

    void start(size_t batch, const CompiledFunction& first);
    void add_globals(objfile::dwarf::DataUnit& data) const;
    void finish_dwarf(const ir::FunctionSource& source);
    objfile::SymbolId symbol_number(size_t number) const {
        return objfile::SymbolId(first_symbol_ + number);
    }

    objfile::Object& object_;
    const ir::Module& module_;
    const CodegenOptions& options_;
    std::string folder_;
    size_t first_symbol_;
    std::vector<std::unique_ptr<Batch>> batches_;
};

}  // namespace bc::driver
