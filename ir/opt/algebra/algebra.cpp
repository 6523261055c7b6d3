#include "ir/opt/algebra/algebra.h"

#include "ir/opt/algebra/fold.h"
#include "ir/opt/algebra/rules.h"

namespace bc::ir {

size_t Algebra::Hash::operator()(const Expression& expression) const {
    constexpr uint64_t odd = 0x9e3779b97f4a7c15;
    uint64_t hash = static_cast<uint64_t>(expression.op) << 16 |
                    static_cast<uint64_t>(expression.type) << 8 |
                    static_cast<uint64_t>(expression.condition);
    hash = (hash ^ uint64_t{expression.in[2].index()} << 32) * odd;
    hash = (hash ^ expression.in[0].index() ^ uint64_t{expression.in[1].index()} << 32) * odd;
    hash = (hash ^ hash >> 32 ^ static_cast<uint64_t>(expression.immediate)) * odd;
    return hash ^ hash >> 32;
}

NodeId Algebra::make(Expression expression) {
    if (!expression.left()) return number(expression);
    if (is_vector(expression.type) || is_vector(type_of(expression.left()))) {
        const std::optional<int64_t> lane = constant_of(expression.left());
        return expression.op == Op::splat && lane ? constant(expression.type, *lane)
                                                  : number(expression);
    }
    if (const NodeId folded = fold(expression)) return folded;
    const bool has_range = is_integer(expression.type);
    const Range known = has_range ? derive_range(expression) : Range();
    // A division may trap even where its result is plain.
    if (known.is_exact() && !is_division(expression.op))
        return constant(expression.type, known.min);

    NodeId id = apply_rules(*this, expression);
    if (!id) id = number(expression);
    if (has_range) narrow(id, known);
    return refined(id);
}

NodeId Algebra::fold(const Expression& expression) {
    const std::optional<int64_t> left = constant_of(expression.left());
    const std::optional<int64_t> right = expression.right() ? constant_of(expression.right()) : 0;
    if (!left || !right || expression.op == Op::select || expression.op == Op::hold) return {};
    const Type input_type = type_of(expression.left());
    if (expression.op == Op::compare) {
        return constant(Type::i8, holds(expression.condition, input_type, *left, *right) ? 1 : 0);
    }
    const auto bits = ir::fold(expression.op, expression.type, input_type, *left, *right);
    return bits ? constant(expression.type, *bits) : NodeId();
}

Range Algebra::derive_range(const Expression& expression) const {
    const Type input_type = type_of(expression.left());
    if (expression.op == Op::select)
        return range(expression.in[1]).joined_with(range(expression.in[2]));
    if (expression.op == Op::compare) {
        const std::optional<bool> result =
            is_integer(input_type)
                ? decide(expression.condition, range(expression.left()), range(expression.right()))
                : std::nullopt;
        return result ? Range::exactly(Type::i8, *result ? 1 : 0) : Range::between(Type::i8, 0, 1);
    }
    if (!is_integer(input_type)) return Range::of(expression.type);
    return range_of(expression.op, expression.type, input_type, range(expression.left()),
                    expression.right() ? range(expression.right()) : Range());
}

NodeId Algebra::number(const Expression& expression) {
    Numbered& entry = numbered_[expression];
    if (entry.id && is_open_[entry.scope]) return entry.id;
    entry.id = out_.append_like({.op = expression.op,
                                 .type = expression.type,
                                 .condition = expression.condition,
                                 .immediate = expression.immediate},
                                expression.in);
    entry.scope = info_of(expression.op).role == Role::leaf ? 0 : scopes_.back().number;
    return entry.id;
}

NodeId Algebra::resize(NodeId value, Type to, Op extension) {
    const Type from = type_of(value);
    return from == to ? value : make(to < from ? Op::truncate : extension, to, value);
}

NodeId Algebra::constant(Type type, int64_t bits) {
    const int64_t value = sign_extend(static_cast<uint64_t>(bits), bits_of(lane_of(type)));
    return number({Op::constant, type, Condition::eq, {}, value});
}

Range Algebra::range(NodeId id) const {
    const Node& node = out_.graph()[id];
    if (node.op == Op::constant) return Range::exactly(node.type, node.immediate);
    if (id.index() < ranges_.size() && ranges_[id] != Range()) return ranges_[id];
    return Range::of(node.type);
}

void Algebra::narrow(NodeId id, const Range& range) {
    const Range before = this->range(id);
    const Range after = before.narrowed_by(range);
    if (after == before || op_of(id) == Op::constant) return;
    if (id.index() >= ranges_.size()) ranges_.resize(2 * out_.graph().nodes.size());
    history_.emplace_back(id, std::exchange(ranges_[id], after));
}

NodeId Algebra::refined(NodeId id) {
    if (id.index() >= ranges_.size() || !ranges_[id].is_exact()) return id;
    return constant(type_of(id), ranges_[id].min);
}

void Algebra::assume(NodeId condition, bool holds) {
    const Node node = (*this)[condition];
    if (node.op == Op::compare && is_integer(type_of(node.left()))) {
        assume_compare(holds ? node.condition : opposite(node.condition), node.left(),
                       node.right());
    }
    narrow(condition, Range::exactly(Type::i8, holds ? 1 : 0));
}

void Algebra::assume_compare(Condition known, NodeId left, NodeId right) {
    // Ranges cannot say how two variables compare, so the question and its opposite get answers.
    if (!constant_of(right)) {
        for (const Condition asked : {known, opposite(known)}) {
            narrow(number({Op::compare, Type::i8, asked, {left, right}, 0}),
                   Range::exactly(Type::i8, asked == known ? 1 : 0));
        }
    }
    const Type type = type_of(left);
    narrow(left, assuming(known, type, range(left), range(right)));
    narrow(right, assuming(mirrored(known), type, range(right), range(left)));
    const std::optional<int64_t> mask = constant_in(left, Op::bit_and);
    if (mask && known == Condition::eq && constant_of(right) == 0) {
        narrow((*this)[left].left(), Range::with_bits(type, ~static_cast<uint64_t>(*mask)));
    }
}

void Algebra::open_scope() {
    scopes_.push_back({static_cast<uint32_t>(is_open_.size()), history_.size()});
    is_open_.push_back(true);
}

void Algebra::close_scope() {
    for (; history_.size() > scopes_.back().history_size; history_.pop_back()) {
        ranges_[history_.back().first] = history_.back().second;
    }
    is_open_[scopes_.back().number] = false;
    scopes_.pop_back();
}

}  // namespace bc::ir
