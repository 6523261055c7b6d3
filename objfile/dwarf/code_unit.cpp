#include "objfile/dwarf/code_unit.h"

namespace bc::objfile::dwarf {
namespace {

constexpr uint32_t body_scope = 1;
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

void CodeUnit::add(const FunctionFacts& function) {
    ByteWriter& out = unit_.out();
    const bool is_bare = !function.variables || function.variables->variables.empty();
    const Entry with_result = is_bare ? Entry::bare_function : Entry::function;
    const Entry without = is_bare ? Entry::void_bare_function : Entry::void_function;
    unit_.begin(function.result ? with_result : without, function.name);
    out.put_byte(function.is_exported);
    out.put_uleb(function.file_number);
    out.put_uleb(function.rows.front().line);
    unit_.refer(function.symbol, RelocationKind::absolute64);
    out.put(function.size);
    const uint8_t stack_pointer = operation::register_plus + (arch_ == Arch::x86_64 ? 7 : 31);
    out.put_all(std::initializer_list<uint8_t>{2, stack_pointer, 0});
    if (function.result) refer_to(function.result);
    if (is_bare) return;
    add_variables(function);
    unit_.begin(Entry::end);
}

template <typename Leave, typename Enter>
void CodeUnit::walk(uint32_t from, uint32_t to, const Leave& leave, const Enter& enter) {
    while (from != to) {
        if (from > to) {
            leave(from);
            from = scopes_[from].parent;
        } else {
            path_.push_back(to);
            to = scopes_[to].parent;
        }
    }
    for (; !path_.empty(); path_.pop_back()) enter(path_.back());
}

// The body is shown as the function itself, and a scope without variables not at all.
void CodeUnit::add_variables(const FunctionFacts& function) {
    const auto& [parents, variables] = *function.variables;
    scopes_.assign(parents.size(), {});
    bool has_blocks = false;
    for (const DebugVariable& variable : variables) {
        if (variable.scope <= body_scope) continue;
        scopes_[variable.scope].shown_as = variable.scope;
        has_blocks = true;
    }
    if (has_blocks) {
        for (size_t index = body_scope + 1; index < scopes_.size(); ++index) {
            Scope& scope = scopes_[index];
            scope.parent = scopes_[parents[index]].shown_as;
            if (scope.shown_as == 0) scope.shown_as = scope.parent;
        }
        find_ranges(function);
    }

    uint32_t current = 0;
    const auto move_to = [&](uint32_t scope) {
        walk(
            current, scope, [&](uint32_t) { unit_.begin(Entry::end); },
            [&](uint32_t inner) { open_block(inner); });
        current = scope;
    };
    for (const DebugVariable& variable : variables) {
        move_to(scopes_[variable.scope].shown_as);
        put_variable(variable, function.slot_offsets);
    }
    move_to(0);
}

// A scope's code is not in one piece: what its failed checks run is at the function's end.
void CodeUnit::find_ranges(const FunctionFacts& function) {
    scope_ranges_.clear();
    uint32_t current = 0;
    const auto move_to = [&](uint32_t target, uint32_t offset) {
        const auto close = [&](uint32_t index) {
            Scope& scope = scopes_[index];
            scope_ranges_.push_back({scope.open_since, offset, scope.last_range});
            scope.last_range = static_cast<uint32_t>(scope_ranges_.size());
        };
        walk(current, target, close, [&](uint32_t index) { scopes_[index].open_since = offset; });
        current = target;
    };
    for (const Row& row : function.rows) move_to(scopes_[row.scope].shown_as, row.offset);
    move_to(0, function.rows.front().offset + function.size);
}

void CodeUnit::open_block(uint32_t scope) {
    constexpr uint8_t pair_of_offsets = 4;
    unit_.begin(Entry::block);
    unit_.out().put_uleb(list_offsets_.size());
    list_offsets_.push_back(lists_.size());
    for (uint32_t next = scopes_[scope].last_range; next != 0;) {
        const Range& range = scope_ranges_[next - 1];
        lists_.put_byte(pair_of_offsets);
        lists_.put_uleb(range.start);
        lists_.put_uleb(range.end);
        next = range.previous;
    }
    lists_.put_byte(0);
}

void CodeUnit::put_variable(const DebugVariable& variable, std::span<const uint32_t> slot_offsets) {
    ByteWriter& out = unit_.out();
    unit_.begin(variable.scope == 0 ? Entry::parameter : Entry::local, variable.name);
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
