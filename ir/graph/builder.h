// What the front end lowers through. Blocks, terminators, constants, slots, loads and stores come
// from writer.h; op.h says what the operations mean.
//
// A value may be used wherever its definition dominates. Variables and merged values live in slots:
// the front end makes no phis. Nor does it know of calling conventions: to it, an aggregate is the
// address of its bytes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ir/graph/signature.h"
#include "ir/graph/writer.h"

namespace bc::ir {

using Value = NodeId;

class Builder : public Writer {
public:
    Builder(Graph& graph, const Convention& convention)
        : Writer(graph), graph_(graph), convention_(convention) {}

    // Where to list the variables for a debugger, or null if none wants them.
    FunctionVariables* variables() const { return variables_; }
    void list_variables_in(FunctionVariables* variables) { variables_ = variables; }
    bool is_slot(Value address) const { return graph_[address].op == Op::slot; }
    // Says that a debugger will look into the slot at this address.
    SlotId show_slot(Value address) {
        const SlotId id = graph_[address].slot();
        graph_.slots[id].home_of = id;
        graph_.slots[id].is_mirror = true;
        return id;
    }

    // The signature is not kept.
    void begin_function(const Signature& signature);
    // A scalar, or the address of the function's own, writable copy of an aggregate.
    Value parameter(uint32_t index) const { return parameters_[index]; }
    // Takes a scalar, the address of an aggregate, or nothing.
    void ret(Value result = {});

    Value float_constant(Type type, double value);
    Value thread_local_address(SymbolId symbol) {
        return append_immediate(Op::thread_address, Type::i64, symbol.index());
    }
    // The caller's frame address is stored there, and the return address 8 bytes above.
    Value frame_address() { return append(Op::frame_address, Type::i64); }
    Value offset_address(Value address, int64_t offset);

    // `op` is neg, bit_not, fneg or sqrt.
    Value unary(Op op, Value operand) { return append(op, type_of(operand), operand); }
    // Both operands have one type.
    Value binary(Op op, Value left, Value right) { return append(op, type_of(left), left, right); }
    Value select(Value condition, Value if_true, Value if_false) {
        return append(Op::select, type_of(if_true), condition, if_true, if_false);
    }
    // Between any two scalar types; the sign of a float is ignored. A float becomes an integer by
    // truncating and saturating, and NaN gives 0.
    Value convert(Value value, Sign from_sign, Type to, Sign to_sign);
    // Between an integer and a float of one size.
    Value bitcast(Value value, Type to) { return append(Op::bitcast, to, value); }

    // The two are either the same bytes or disjoint.
    void copy(Value to, Value from, uint64_t size);
    void zero(Value address, uint64_t size);

    // Of aligned integers. Those that write and give a value give the old one.
    Value atomic_load(Type type, Value address) { return append(Op::atomic_load, type, address); }
    void atomic_store(Value address, Value value) {
        append(Op::atomic_store, Type::none, address, value);
    }
    Value atomic_add(Value address, Value value) {
        return append(Op::atomic_add, type_of(value), address, value);
    }
    Value atomic_swap(Value address, Value value) {
        return append(Op::atomic_swap, type_of(value), address, value);
    }
    Value atomic_compare_swap(Value address, Value expected, Value desired) {
        return append(Op::atomic_compare_swap, type_of(desired), address, expected, desired);
    }

    // The call is direct if `callee` is a `symbol_address`. It copies aggregate arguments, and
    // never reads past their end. It gives a scalar result, and writes an aggregate one to
    // `result_address`, which nothing else may alias.
    Value call(Value callee, const Signature& signature, std::span<const Value> arguments,
               Value result_address = {});

    // A run-time check: if the condition holds, calls the handler, which never returns, with up to
    // three i64 operands. The call is out of line, and the block goes on.
    void fail_if(Value condition, SymbolId handler, std::span<const Value> operands = {});
    void debug_trap() { append(Op::debug_trap, Type::none); }

private:
    Value resize_integer(Value value, Sign sign, Type to);
    Value float_to_integer(Value value, Type to, Sign sign);
    Value pass(const Part& part, const Shape& shape, Value argument);
    Value receive_scalar(Value part, Type type);
    Value load_piece(const Part& part, Value address);
    void store_piece(const Part& part, Value address, Value piece);

    Graph& graph_;
    const Convention& convention_;
    FunctionVariables* variables_ = nullptr;
    std::vector<Value> parameters_;
    std::vector<Value> part_values_;
    Shape result_;
    Value result_address_;
};

}  // namespace bc::ir
