// Makes pure nodes in their simplest form, and each only once.
//
// It is used while walking down the dominator tree, with a scope for each block. A value is reused
// only below the block that made it, so numbering never drags one onto a path that had no use for
// it. What a branch says about a value holds in the same way.
#pragma once

#include <tsl/robin_map.h>

#include <vector>

#include "ir/graph/writer.h"
#include "ir/opt/algebra/range.h"

namespace bc::ir {

struct Expression {
    Op op = Op::constant;
    Type type = Type::none;
    Condition condition = Condition::eq;
    std::array<NodeId, 3> in;
    int64_t immediate = 0;

    NodeId left() const { return in[0]; }
    NodeId right() const { return in[1]; }
    friend bool operator==(const Expression&, const Expression&) = default;
};

class Algebra {
public:
    Algebra(Writer& out, bool expands_division) : out_(out), expands_division_(expands_division) {}

    // A copy, since making a node moves the others.
    Node operator[](NodeId id) const { return out_.graph()[id]; }
    Op op_of(NodeId id) const { return out_.graph()[id].op; }
    Type type_of(NodeId id) const { return out_.type_of(id); }
    std::optional<int64_t> constant_of(NodeId id) const { return out_.graph().constant_of(id); }
    std::optional<int64_t> constant_in(NodeId id, Op op) const {
        return out_.graph().constant_in(id, op);
    }
    // Whether nothing has asked for the node yet. Only then does taking it apart pay.
    bool is_unshared(NodeId id) const { return out_.graph()[id].use_count == 0; }
    bool expands_division() const { return expands_division_; }

    // Makes room for about this many nodes.
    void reserve(size_t count) {
        numbered_.reserve(count / 4);
        ranges_.resize(count);
    }

    NodeId make(Expression expression);
    NodeId make(Op op, Type type, NodeId first, NodeId second = {}, NodeId third = {}) {
        return make({op, type, Condition::eq, {first, second, third}, 0});
    }
    NodeId unary(Op op, NodeId value) { return make(op, type_of(value), value); }
    NodeId binary(Op op, NodeId left, NodeId right) { return make(op, type_of(left), left, right); }
    NodeId binary(Op op, NodeId left, int64_t right) {
        return binary(op, left, constant(type_of(left), right));
    }
    NodeId compare(Condition condition, NodeId left, NodeId right) {
        return make({Op::compare, Type::i8, condition, {left, right}, 0});
    }
    NodeId compare(Condition condition, NodeId left, int64_t right) {
        return compare(condition, left, constant(type_of(left), right));
    }
    // Truncates, or extends with the given operation.
    NodeId resize(NodeId value, Type to, Op extension);
    NodeId constant(Type type, int64_t bits);
    NodeId symbol(SymbolId symbol) {
        return make({Op::symbol, Type::i64, Condition::eq, {}, symbol.index()});
    }

    // Of an integer.
    Range range(NodeId id) const;
    // For the rest of the scope.
    void narrow(NodeId id, const Range& range);
    void assume(NodeId condition, bool holds);
    // The constant that a value is known to be here, or else the value.
    NodeId refined(NodeId id);

    void open_scope();
    void close_scope();

private:
    struct Hash {
        size_t operator()(const Expression& expression) const;
    };
    struct Numbered {
        NodeId id;
        uint32_t scope = 0;
    };
    struct Scope {
        uint32_t number = 0;
        size_t history_size = 0;
    };

    NodeId fold(const Expression& expression);
    Range derive_range(const Expression& expression) const;
    NodeId number(const Expression& expression);
    void assume_compare(Condition known, NodeId left, NodeId right);

    Writer& out_;
    bool expands_division_;
    tsl::robin_map<Expression, Numbered, Hash> numbered_;
    std::vector<Scope> scopes_ = {{}};
    std::vector<bool> is_open_ = {true};
    IdVector<NodeId, Range> ranges_;
    std::vector<std::pair<NodeId, Range>> history_;
};

}  // namespace bc::ir
