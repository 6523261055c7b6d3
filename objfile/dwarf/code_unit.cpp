#include "objfile/dwarf/code_unit.h"

namespace bc::objfile::dwarf {
namespace {

constexpr int32_t range_header_size = 12;

}  // namespace

CodeUnit::CodeUnit(Arch arch, std::string_view name, std::string_view folder, Symbols symbols)
    : arch_(arch), symbols_(symbols), unit_(Entry::code_unit, name, folder, symbols.abbreviations) {
    type_numbers_.reserve(128);
    unit_.refer(symbols.first_function, RelocationKind::absolute64);
    code_size_field_ = unit_.out().put_zeros(4);
    unit_.refer(symbols.lines, RelocationKind::section_offset32);
    unit_.refer(symbols.ranges, RelocationKind::section_offset32, range_header_size);
}

// Until the data unit is written, the addend is this unit's own number for the type.
void CodeUnit::refer_to(DebugType type) {
    const auto [known, is_new] =
        type_numbers_.try_emplace(type, static_cast<uint32_t>(types_.size()));
    if (is_new) types_.push_back(type);
    unit_.refer(symbols_.types, RelocationKind::section_offset32,
                static_cast<int32_t>(known->second));
}

void CodeUnit::add(const FunctionFacts& function, LineProgram& lines) {
    ByteWriter& out = unit_.out();
    const FunctionVariables* variables = function.variables;
    const bool is_bare =
        !variables || (variables->variables.empty() && variables->inlined_calls.empty());
    if (!is_bare) name_callees(variables->inlined_calls);
    const Entry with_result = is_bare ? Entry::bare_function : Entry::function;
    const Entry without = is_bare ? Entry::void_bare_function : Entry::void_function;
    unit_.begin(function.result ? with_result : without, function.name);
    out.put_byte(function.is_exported);
    out.put_uleb(lines.number_of(function.rows.front().file));
    out.put_uleb(function.rows.front().line);
    unit_.refer(function.symbol, RelocationKind::absolute64);
    out.put(function.size);
    const uint8_t stack_pointer = operation::register_plus + (arch_ == Arch::x86_64 ? 7 : 31);
    out.put_all(std::initializer_list<uint8_t>{2, stack_pointer, 0});
    if (function.result) refer_to(function.result);
    if (is_bare) return;
    scopes_.build(*variables, function.rows, function.rows.front().offset + function.size);
    put_contents(function, 0, lines);
}

void CodeUnit::name_callees(std::span<const InlinedCall> calls) {
    constexpr uint8_t is_inlined = 1;
    for (const InlinedCall& call : calls) {
        if (!inlinables_.try_emplace(call.callee, unit_.out().size()).second) continue;
        unit_.begin(Entry::inlinable, call.callee);
        unit_.out().put_byte(is_inlined);
    }
}

void CodeUnit::put_contents(const FunctionFacts& function, uint32_t scope, LineProgram& lines) {
    for (uint32_t index = scopes_[scope].first_variable; index != ScopeTree::none;
         index = scopes_.variable_after(index)) {
        const DebugVariable& variable = function.variables->variables[index];
        const bool is_parameter = variable.scope == 0 || scopes_[variable.scope].call;
        put_variable(is_parameter ? Entry::parameter : Entry::local, variable,
                     function.slot_offsets);
    }
    for (uint32_t child = scopes_[scope].first_child; child != ScopeTree::none;
         child = scopes_[child].next_sibling) {
        const InlinedCall* call = scopes_[child].call;
        unit_.begin(call ? Entry::inlined_call : Entry::block);
        if (call) unit_.out().put(inlinables_.at(call->callee));
        put_ranges(scopes_[child]);
        if (call) {
            unit_.out().put_uleb(lines.number_of(call->file));
            unit_.out().put_uleb(call->line);
        }
        put_contents(function, child, lines);
    }
    unit_.begin(Entry::end);
}

void CodeUnit::put_ranges(const ScopeTree::Scope& scope) {
    constexpr uint8_t pair_of_offsets = 4;
    unit_.out().put_uleb(list_offsets_.size());
    list_offsets_.push_back(lists_.size());
    for (uint32_t next = scope.first_range; next != ScopeTree::none;) {
        const ScopeTree::Range& range = scopes_.range(next);
        lists_.put_byte(pair_of_offsets);
        lists_.put_uleb(range.start);
        lists_.put_uleb(range.end);
        next = range.next;
    }
    lists_.put_byte(0);
}

void CodeUnit::put_variable(Entry kind, const DebugVariable& variable,
                            std::span<const uint32_t> slot_offsets) {
    ByteWriter& out = unit_.out();
    unit_.begin(kind, variable.name);
    refer_to(variable.type);
    const uint32_t length = out.put_zeros(1);
    if (variable.slot == DebugVariable::nowhere) return;
    out.put_byte(operation::frame_plus);
    out.put_sleb(slot_offsets[variable.slot]);
    if (variable.is_indirect) {
        out.put_all(std::initializer_list<uint8_t>{operation::load, operation::add_constant});
        out.put_uleb(variable.offset);
    }
    out.patch(length, static_cast<uint8_t>(out.size() - length - 1));
}

void CodeUnit::finish(uint32_t code_size) {
    unit_.out().patch(code_size_field_, code_size);
    entries_ = unit_.finish();

    const auto count = static_cast<uint32_t>(list_offsets_.size());
    ByteWriter out;
    out.put(range_header_size - 4 + 4 * count + lists_.size());
    out.put_all(std::initializer_list<uint8_t>{5, 0, 8, 0});  // The version, and an address' size.
    out.put(count);
    for (const uint32_t offset : list_offsets_) out.put(4 * count + offset);
    out.put_all(lists_.bytes());
    ranges_ = {.kind = SectionKind::debug, .name = ".debug_rnglists", .bytes = out.take()};
}

void CodeUnit::request_types(DataUnit& data) {
    for (const DebugType type : types_) type_ids_.push_back(data.request(type));
}

Section CodeUnit::take_entries(const DataUnit& data) {
    for (Relocation& relocation : entries_.relocations) {
        if (relocation.symbol != symbols_.types) continue;
        relocation.addend = static_cast<int32_t>(data.offset_of(type_ids_[relocation.addend]));
    }
    return std::move(entries_);
}

}  // namespace bc::objfile::dwarf
