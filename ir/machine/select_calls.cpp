#include "ir/machine/select_calls.h"

#include <algorithm>
#include <bit>

namespace bc::ir::machine {
namespace {

// In bytes. Beyond these, the C library is faster.
constexpr uint64_t max_inline_copy = 128;
constexpr uint64_t max_inline_zero = 256;

// A small temporary was likely just written field by field, and a load wider than a word would have
// to wait for those stores.
constexpr uint64_t max_wordwise_copy = 32;

Address stack_address(Anchor anchor, const Part& part) {
    return Address{anchor}.plus(part.stack_offset);
}

void note_call(Selection& selection, uint32_t stack_size) {
    Function& function = selection.function();
    function.makes_calls = true;
    function.outgoing_size =
        std::max({function.outgoing_size, stack_size, selection.registers().shadow_space});
}

Instruction& emit_call(Selection& selection, RegSet arguments, uint32_t stack_size) {
    note_call(selection, stack_size);
    Instruction& call = selection.emit(Opcode::call, Type::none);
    selection.fix(call, arguments, selection.registers().caller_saved());
    return call;
}

// Calls memmove or memset, whose second argument is in place.
void call_memory_function(Selection& selection, SymbolId symbol, Reg to, uint64_t size) {
    const auto [first, second, third] = selection.registers().integer_arguments;
    selection.copy(Type::i64, first, to);
    selection.emit(Opcode::constant, Type::i64, third).with_immediate(static_cast<int64_t>(size));
    emit_call(selection, {first, second, third}, 0).at(selection.symbol_address(symbol));
}

Type widest_within(uint64_t size) {
    return size >= 16 ? Type::i8x16 : integer_of_size(std::bit_floor(size));
}

void copy_bytes(Selection& selection, const Address& to, NodeId from, uint64_t size) {
    if (size > max_inline_copy) {
        const Reg target = selection.address_value(to);
        selection.copy(selection.registers().integer_arguments[1], from);
        return call_memory_function(selection, selection.module().memmove, target, size);
    }
    const Address source = selection.simple_address(from);
    const bool is_fresh = size <= max_wordwise_copy &&
                          (source.anchor == Anchor::slot || !selection.settings().optimize);
    for (uint32_t done = 0; done < size;) {
        // Two loads and then two stores, which some targets can pair.
        const Type type = widest_within(std::min<uint64_t>(size - done, is_fresh ? 8 : 16));
        const uint32_t step = size_of(type);
        std::array<Reg, 2> bytes = {selection.temporary(type)};
        if (size - done >= 2 * step) bytes[1] = selection.temporary(type);
        for (size_t i = 0; i < bytes.size() && bytes[i]; ++i) {
            selection.emit(Opcode::load, type, bytes[i])
                .at(source.plus(done + (i == 0 ? 0 : step)));
        }
        for (size_t i = 0; i < bytes.size() && bytes[i]; ++i, done += step) {
            selection.emit(Opcode::store, type, {}, bytes[i]).at(to.plus(done));
        }
    }
}

// Copies come first, since one may be a call that takes the bottom of the stack for itself.
void pass_on_stack(Selection& selection, std::span<const Part> parts,
                   std::span<const NodeId> values) {
    for (size_t i = 0; i < parts.size(); ++i) {
        if (parts[i].kind != PartKind::stack_copy) continue;
        copy_bytes(selection, stack_address(Anchor::outgoing, parts[i]), values[i], parts[i].size);
    }
    for (size_t i = 0; i < parts.size(); ++i) {
        if (parts[i].reg != on_stack || parts[i].kind == PartKind::stack_copy) continue;
        selection.emit(Opcode::store, parts[i].type, {}, selection.use(values[i]))
            .at(stack_address(Anchor::outgoing, parts[i]));
    }
}

RegSet pass_in_registers(Selection& selection, std::span<const Part> parts,
                         std::span<const NodeId> values) {
    RegSet filled;
    for (size_t i = 0; i < parts.size(); ++i) {
        if (parts[i].reg == on_stack) continue;
        selection.copy(Reg(parts[i].reg), values[i]);
        filled.add(Reg(parts[i].reg));
    }
    return filled;
}

// Visits the wanted ones among the parameters or results that stand in a row behind `owner`.
template <typename Visit>
void for_each_part(Selection& selection, NodeId owner, Op op, std::span<const Part> parts,
                   Visit visit) {
    for (NodeId id(owner.index() + 1); selection[id].op == op; id = NodeId(id.index() + 1)) {
        if (!selection.is_wanted(id)) continue;
        visit(selection.def(id), parts[static_cast<size_t>(selection[id].immediate)]);
    }
}

void receive_in_registers(Selection& selection, NodeId owner, Op op, std::span<const Part> parts) {
    for_each_part(selection, owner, op, parts, [&](Reg reg, const Part& part) {
        if (part.reg != on_stack) selection.copy(part.type, reg, Reg(part.reg));
    });
}

ThreadModel thread_model_for(const Selection& selection, SymbolId symbol) {
    const Settings& settings = selection.settings();
    if (settings.target.system == System::windows) return ThreadModel::module_index;
    if (settings.target.system == System::macos) return ThreadModel::descriptor;
    if (settings.shared_library) return ThreadModel::lookup;
    return selection.is_near(symbol) ? ThreadModel::own_offset : ThreadModel::imported_offset;
}

}  // namespace

void select_parameters(Selection& selection) {
    const Graph& graph = selection.graph();
    const NodeId region = graph[graph.entry()].region;
    const std::span<const Part> parts = graph.arguments(graph.layout);
    receive_in_registers(selection, region, Op::parameter, parts);
    for_each_part(selection, region, Op::parameter, parts, [&](Reg reg, const Part& part) {
        if (part.reg != on_stack) return;
        const Opcode opcode = part.kind == PartKind::stack_copy ? Opcode::address : Opcode::load;
        selection.emit(opcode, part.type, reg).at(stack_address(Anchor::incoming, part));
    });
}

void select_call(Selection& selection, NodeId id) {
    const Graph& graph = selection.graph();
    const CallLayout& layout = graph.calls[graph[id].call()];
    const std::span<const NodeId> inputs = graph.inputs(graph[id]);
    const Node& callee = graph[inputs[0]];

    if (layout.stack_size != 0)
        pass_on_stack(selection, graph.arguments(layout), inputs.subspan(1));
    const Reg target = callee.op == Op::symbol ? Reg() : selection.use(inputs[0]);
    RegSet arguments = pass_in_registers(selection, graph.arguments(layout), inputs.subspan(1));
    if (const Reg count = selection.registers().float_count; count && layout.is_variadic) {
        selection.emit(Opcode::constant, Type::i32, count)
            .with_immediate((arguments & RegSet::of(Bank::floating)).size());
        arguments.add(count);
    }
    Instruction& call = emit_call(selection, arguments, layout.stack_size);
    if (target) {
        call.uses[1] = target;
    } else {
        call.at(selection.symbol_address(callee.symbol()));
    }
    receive_in_registers(selection, id, Op::result, graph.results(layout));
}

void select_return(Selection& selection, const Node& node) {
    const Graph& graph = selection.graph();
    const RegSet results =
        pass_in_registers(selection, graph.results(graph.layout), graph.inputs(node));
    selection.fix(selection.emit(Opcode::ret, Type::none), results, {});
}

void select_copy(Selection& selection, const Node& node) {
    copy_bytes(selection, selection.simple_address(node.left()), node.right(),
               static_cast<uint64_t>(node.immediate));
}

void select_zero(Selection& selection, const Node& node) {
    const auto size = static_cast<uint64_t>(node.immediate);
    if (size > max_inline_zero) {
        const Reg target = selection.use(node.left());
        selection.emit(Opcode::constant, Type::i32, selection.registers().integer_arguments[1])
            .with_immediate(0);
        return call_memory_function(selection, selection.module().memset, target, size);
    }
    const Address to = selection.simple_address(node.left());
    const Reg zeros = size >= 16 ? selection.constant(Type::i8x16, 0) : Reg();
    for (uint32_t done = 0; done < size;) {
        const Type type = widest_within(size - done);
        Instruction& store = selection.emit(Opcode::store, type).at(to.plus(done));
        if (is_vector(type)) {
            store.uses[0] = zeros;
        } else {
            store.with_immediate(0);
        }
        done += size_of(type);
    }
}

void select_thread_local_lookup(Selection& selection, NodeId id) {
    const Reg argument = selection.registers().integer_arguments[0];
    selection.emit(Opcode::address, Type::i64, argument)
        .at(selection.symbol_address(selection[id].symbol()));
    emit_call(selection, {argument}, 0)
        .at(selection.symbol_address(selection.module().thread_local_lookup));
    selection.copy(Type::i64, selection.def(id), selection.registers().integer_result);
}

void select_thread_address(Selection& selection, Opcode opcode, NodeId id) {
    const SymbolId symbol = selection[id].symbol();
    const ThreadModel model = thread_model_for(selection, symbol);
    const bool calls = model == ThreadModel::lookup || model == ThreadModel::descriptor;
    Instruction& instruction = selection.emit(opcode, Type::i64, calls ? Reg() : selection.def(id))
                                   .at(Address::of(symbol));
    instruction.detail = static_cast<uint8_t>(model);
    if (!calls) return;
    note_call(selection, 0);
    selection.fix(instruction, {}, selection.registers().caller_saved());
    selection.copy(Type::i64, selection.def(id), selection.registers().integer_result);
}

Instruction& emit_check(Selection& selection, Opcode opcode, const Node& node) {
    std::vector<Instruction>& path = selection.function().failure_paths;
    const auto start = static_cast<uint32_t>(path.size());
    const std::span<const NodeId> operands = selection.graph().inputs(node).subspan(1);
    std::array<Reg, 3> uses;
    for (size_t i = 0; i < operands.size(); ++i) {
        const Node& operand = selection[operands[i]];
        if (operand.role() == Role::leaf) {
            path.push_back(
                selection.make_leaf(selection.registers().integer_arguments[i], operand));
        } else {
            uses[i] = selection.use(operands[i]);
        }
    }
    path.push_back(Instruction::make(Opcode::call, Type::none, {})
                       .at(selection.symbol_address(node.symbol())));
    note_call(selection, 0);

    Instruction& check = selection.emit(opcode, Type::none);
    check.uses = uses;
    check.reference = start;
    check.immediate = static_cast<int64_t>(path.size() - start);
    return check;
}

}  // namespace bc::ir::machine
