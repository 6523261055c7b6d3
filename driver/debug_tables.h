// What says where a program's code came from: DWARF for debuggers, and the code map for the
// program's own backtraces. Each batch of functions is described by the thread that compiles it.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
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
    const FunctionVariables* variables;  // May be null without DWARF.
};

void list_lines(const CompiledFunction& function, std::vector<LineMark>& lines);

// Makes the variables name the slots that stand for theirs in the optimized graph. A call without a
// line, which is one that the library makes, gets that of its function's start.
void settle_variables(FunctionVariables& variables, const ir::Graph& optimized,
                      ir::SourcePosition start);

class DebugTables {
public:
    // Adds the symbols that the batches need to the object.
    DebugTables(objfile::Object& object, const ir::Module& module, const ir::FunctionSource& source,
                const CodegenOptions& options, size_t batch_count);
    ~DebugTables();

    void add(size_t batch, const CompiledFunction& function);
    void finish_batch(size_t batch);

    // Once the object has its data.
    void finish();

private:
    struct Batch;

    void start(size_t batch, const CompiledFunction& first);
    void write_types_of_finished_batches();
    void write_requested_types();
    void add_globals();
    void finish_dwarf();
    objfile::SymbolId symbol_number(size_t number) const {
        return objfile::SymbolId(first_symbol_ + number);
    }

    objfile::Object& object_;
    const ir::Module& module_;
    const ir::FunctionSource& source_;
    const CodegenOptions& options_;
    std::string folder_;
    size_t first_symbol_;
    std::vector<std::unique_ptr<Batch>> batches_;

    std::vector<std::atomic<bool>> is_finished_;  // For each batch.
    std::mutex types_mutex_;                      // Guards the next two.
    std::optional<objfile::dwarf::DataUnit> data_;
    size_t typed_batches_ = 0;
};

}  // namespace bc::driver
