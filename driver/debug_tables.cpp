#include "driver/debug_tables.h"

#include <tsl/robin_map.h>

#include <optional>

#include "driver/code_map.h"
#include "objfile/dwarf/code_unit.h"
#include "support/files.h"

namespace bc::driver {
namespace {

using namespace objfile;

// The symbols at the starts of DWARF's sections: two that all units use, then two for each batch.
constexpr size_t abbreviations = 0;
constexpr size_t types = 1;
constexpr size_t lines_of(size_t batch) {
    return 2 + 2 * batch;
}
constexpr size_t ranges_of(size_t batch) {
    return 3 + 2 * batch;
}

}  // namespace

void list_lines(const CompiledFunction& function, std::vector<LineMark>& lines) {
    const auto add = [&](uint32_t offset, uint32_t line) {
        lines.push_back({function.source.symbol, offset - function.extent.start, line});
    };
    add(function.extent.start, function.source.position.line);
    for (const ir::machine::Mark& mark : function.marks) {
        if (const uint32_t line = function.positions[mark.position].line) add(mark.offset, line);
    }
    add(function.extent.instructions_end, 0);
}

void settle_variables(FunctionVariables& variables, const ir::Graph& optimized,
                      ir::SourcePosition start) {
    tsl::robin_map<uint32_t, uint32_t> homes;
    for (const ir::SlotId id : optimized.slots.ids()) {
        if (const ir::SlotId first = optimized.slots[id].home_of) homes[first.index()] = id.index();
    }
    for (DebugVariable& variable : variables.variables) {
        const auto home = homes.find(variable.slot);
        variable.slot = home == homes.end() ? DebugVariable::nowhere : home->second;
    }
    for (InlinedCall& call : variables.inlined_calls) {
        if (call.line == 0) call = {call.callee, call.scope, start.file, start.line};
    }
}

struct DebugTables::Batch {
    SymbolId first_function;
    uint32_t start = 0;  // In its section.
    uint32_t size = 0;
    std::vector<dwarf::Row> rows;  // Of one function.
    dwarf::LineProgram lines;
    CodeMapPiece map;
    std::optional<dwarf::CodeUnit> unit;
    Section line_section;
    Section entries;
};

DebugTables::DebugTables(Object& object, const ir::Module& module, const ir::FunctionSource& source,
                         const CodegenOptions& options, size_t batch_count)
    : object_(object),
      module_(module),
      source_(source),
      options_(options),
      first_symbol_(object.symbols.size()),
      batches_(batch_count),
      is_finished_(batch_count) {
    if (!options.debug_info) return;
    folder_ = working_folder();
    object.symbols.resize(first_symbol_ + lines_of(batch_count), {.binding = Binding::internal});
    data_.emplace("<types and globals>", folder_, symbol_number(abbreviations));
}

DebugTables::~DebugTables() = default;

void DebugTables::start(size_t batch, const CompiledFunction& first) {
    Batch& started = *(batches_[batch] = std::make_unique<Batch>());
    started.first_function = SymbolId(first.source.symbol.index());
    started.start = first.extent.start;
    if (!options_.debug_info) return;
    started.unit.emplace(
        options_.target.arch, module_.files[first.source.position.file], folder_,
        dwarf::CodeUnit::Symbols{symbol_number(abbreviations), symbol_number(types),
                                 symbol_number(lines_of(batch)), symbol_number(ranges_of(batch)),
                                 started.first_function});
}

void DebugTables::add(size_t batch, const CompiledFunction& function) {
    if (!options_.debug_info && !options_.code_map) return;
    if (!batches_[batch]) start(batch, function);
    Batch& into = *batches_[batch];
    const uint32_t start = function.extent.start - into.start;
    const uint32_t size = function.extent.instructions_end - function.extent.start;
    into.size = start + size;

    const auto add_row = [&](uint32_t offset, ir::SourcePosition at) {
        const dwarf::Row row{offset, at.file, at.line, function.variables ? at.scope : 1U};
        if (!into.rows.empty() && into.rows.back().offset == offset) into.rows.pop_back();
        if (offset < into.size) into.rows.push_back(row);
    };
    into.rows.clear();
    add_row(start, function.source.position);
    for (const ir::machine::Mark& mark : function.marks) {
        const ir::SourcePosition at = function.positions[mark.position];
        if (at.line != 0) add_row(mark.offset - into.start, at);
    }
    into.lines.add_function(into.rows);

    const ir::Symbol& symbol = module_.symbols[function.source.symbol];
    const SymbolId id(function.source.symbol.index());
    const std::string_view name = module_.shown_name_of(function.source);
    if (options_.code_map) {
        into.map.add_function(id, name, start, size, function.frame.size());
        into.map.add_inlined_calls(function.variables, into.rows, into.lines);
    }
    if (!into.unit) return;
    into.unit->add({id, name, symbol.linkage == ir::Linkage::exported, size, function.source.result,
                    into.rows, function.variables, function.frame.slot_offsets},
                   into.lines);
}

void DebugTables::finish_batch(size_t batch) {
    if (!batches_[batch]) return;
    Batch& done = *batches_[batch];
    done.lines.finish(done.size);
    if (options_.code_map) done.map.finish(done.lines, module_.files);
    if (!done.unit) return;
    done.unit->finish(done.size);
    done.line_section = done.lines.make_section(done.first_function, module_.files);
    is_finished_[batch] = true;
    write_types_of_finished_batches();
}

// The batches take their turns in order, so the bytes do not depend on which thread gets here.
void DebugTables::write_types_of_finished_batches() {
    const std::unique_lock lock(types_mutex_, std::try_to_lock);
    for (; lock && typed_batches_ < batches_.size() && is_finished_[typed_batches_];
         ++typed_batches_) {
        Batch& batch = *batches_[typed_batches_];
        batch.unit->request_types(*data_);
        write_requested_types();
        batch.entries = batch.unit->take_entries(*data_);
    }
}

void DebugTables::write_requested_types() {
    data_->write_requested([&](DebugType type) { return source_.describe(type); });
}

void DebugTables::finish() {
    std::vector<CodeMapPiece*> pieces;
    for (const std::unique_ptr<Batch>& batch : batches_) {
        if (options_.code_map) pieces.push_back(&batch->map);
    }
    define_code_map(object_, pieces);
    if (options_.debug_info) finish_dwarf();
}

// Debuggers find thread-local variables only in ELF, and not every linker can say where on AArch64.
void DebugTables::add_globals() {
    using enum dwarf::DataUnit::Storage;
    const bool finds_copies = options_.target.system == System::linux_gnu &&
                              (options_.target.arch == Arch::x86_64 || !options_.shared_library);
    for (const ir::Data& variable : module_.data) {
        const SymbolId id(variable.symbol.index());
        if (!variable.type || !object_.symbols[id].section) continue;
        const bool is_plain = variable.storage != ir::Storage::thread_local_variable;
        data_->add_global(object_.symbols[id].name, variable.type, id,
                          is_plain       ? plain
                          : finds_copies ? per_thread
                                         : unknown);
    }
}

void DebugTables::finish_dwarf() {
    const auto add_section = [&](size_t symbol, Section section) {
        object_.symbols[symbol_number(symbol)].section = object_.sections.add(std::move(section));
    };
    write_types_of_finished_batches();
    add_globals();
    write_requested_types();
    add_section(abbreviations, dwarf::make_abbreviations());
    add_section(types, data_->finish());
    for (size_t index = 0; index < batches_.size(); ++index) {
        Batch& batch = *batches_[index];
        object_.sections.add(std::move(batch.entries));
        add_section(lines_of(index), std::move(batch.line_section));
        add_section(ranges_of(index), batch.unit->take_ranges());
    }
}

}  // namespace bc::driver
