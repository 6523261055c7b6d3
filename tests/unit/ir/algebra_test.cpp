// Random expressions must have the same value after the rules as before, and lie in their ranges.

#include "ir/opt/algebra/algebra.h"

#include <catch2/catch.hpp>
#include <random>

#include "ir/opt/algebra/fold.h"

namespace bc::ir {
namespace {

constexpr size_t sample_count = 12;
using Samples = std::array<int64_t, sample_count>;

int64_t evaluate(const Expression& node, Type input_type, int64_t a, int64_t b, int64_t c) {
    if (node.op == Op::select) return a != 0 ? b : c;
    if (node.op == Op::compare) return holds(node.condition, input_type, a, b) ? 1 : 0;
    return *fold(node.op, node.type, input_type, a, b);
}

class Experiment {
public:
    explicit Experiment(unsigned seed)
        : random_(seed), out_(graph_), algebra_(out_, seed % 2 == 0) {
        out_.begin();
        for (const Type type : {Type::i8, Type::i16, Type::i32, Type::i64}) {
            made_.push_back(out_.append(Op::parameter, type));
            values_.resize(graph_.nodes.size());
            for (int64_t& value : values_[made_.back()]) value = number(type);
        }
    }

    // Gives false if the rules changed the value.
    bool step() {
        const Expression wanted = random_expression();
        evaluate_new_nodes();
        const Samples expected = samples_of(wanted);
        const NodeId id = algebra_.make(wanted);
        evaluate_new_nodes();
        made_.push_back(id);
        const Range range = algebra_.range(id);
        return values_[id] == expected &&
               std::all_of(expected.begin(), expected.end(), [&](int64_t v) {
                   return v >= range.min && v <= range.max &&
                          (static_cast<uint64_t>(v) & all_bits(wanted.type) & ~range.bits) == 0;
               });
    }

private:
    int64_t number(Type type) {
        const uint64_t power = uint64_t{1} << random_() % bits_of(type);
        const std::array<uint64_t, 6> choices = {random_() % 4, random_() % 70, -(random_() % 9),
                                                 power,         power - 1,      random_()};
        return sign_extend(choices[random_() % choices.size()], bits_of(type));
    }

    NodeId recent(std::optional<Type> type = {}) {
        for (size_t i = made_.size(); i-- > 0;) {
            if (type.value_or(out_.type_of(made_[i])) == out_.type_of(made_[i]) &&
                algebra_.op_of(made_[i]) != Op::constant && random_() % 2 == 0) {
                return made_[i];
            }
        }
        return made_[static_cast<size_t>(type.value_or(Type::i32))];
    }

    NodeId operand(Type type) {
        return random_() % 2 == 0 ? algebra_.constant(type, number(type)) : recent(type);
    }

    NodeId test_of(NodeId value) {
        return algebra_.compare(static_cast<Condition>(random_() % 10), value,
                                number(out_.type_of(value)));
    }

    Expression random_expression() {
        using enum Op;
        constexpr std::array ops = {add, add,     sub,     mul,      bit_and,  bit_or, bit_xor,
                                    shl, lshr,    ashr,    sdiv,     udiv,     srem,   urem,
                                    neg, bit_not, compare, truncate, truncate, select, hold};
        const Op op = ops[random_() % ops.size()];
        const NodeId x = recent();
        const Type type = out_.type_of(x);
        const Type other = static_cast<Type>((static_cast<unsigned>(type) + 1 + random_() % 3) % 4);
        const auto condition = static_cast<Condition>(random_() % 10);
        if (is_division(op)) {
            const int64_t divisor = number(type);
            return {op, type, {}, {x, algebra_.constant(type, divisor == 0 ? 7 : divisor)}};
        }
        switch (op) {
            case compare: return {op, Type::i8, condition, {x, operand(type)}};
            case truncate:
                return {other < type         ? op
                        : random_() % 2 == 0 ? zero_extend
                                             : sign_extend,
                        other,
                        {},
                        {x}};
            case select: return {op, other, {}, {test_of(x), operand(other), operand(other)}};
            case hold:
                return {
                    random_() % 2 == 0 ? bit_and : bit_or, Type::i8, {}, {test_of(x), test_of(x)}};
            case neg:
            case bit_not: return {op, type, {}, {x}};
            default: break;
        }
        const NodeId y = operand(type);
        return {op,
                type,
                {},
                {random_() % 4 == 0 ? std::array<NodeId, 3>{y, x} : std::array<NodeId, 3>{x, y}}};
    }

    Samples samples_of(const Expression& node) const {
        Samples samples;
        for (size_t i = 0; i < sample_count; ++i) {
            const auto in = [&](size_t k) { return node.in[k] ? values_[node.in[k]][i] : 0; };
            samples[i] = node.op == Op::constant
                             ? node.immediate
                             : evaluate(node, out_.type_of(node.left()), in(0), in(1), in(2));
        }
        return samples;
    }

    void evaluate_new_nodes() {
        while (values_.size() < graph_.nodes.size()) {
            const Node& node = graph_[NodeId(values_.size())];
            values_.add(samples_of({node.op, node.type, node.condition, node.in, node.immediate}));
        }
    }

    std::mt19937_64 random_;
    Graph graph_;
    Writer out_;
    Algebra algebra_;
    std::vector<NodeId> made_;
    IdVector<NodeId, Samples> values_;
};

TEST_CASE("the rules keep values, and ranges hold them") {
    for (unsigned seed = 0; seed < 20'000; ++seed) {
        Experiment experiment(seed);
        for (int step = 0; step < 12; ++step) {
            if (!experiment.step()) FAIL("seed " << seed << ", step " << step);
        }
    }
    SUCCEED();
}

TEST_CASE("what a compare implies holds at the bounds of the ranges") {
    const std::array<int64_t, 6> bounds = {-128, -3, 0, 1, 5, 127};
    std::vector<Range> ranges;
    for (const int64_t min : bounds) {
        for (const int64_t max : bounds) {
            if (min <= max) ranges.push_back(Range::between(Type::i8, min, max));
        }
    }
    const auto has = [](const Range& range, int64_t value) {
        return range.min <= value && value <= range.max;
    };
    const auto is_sound = [&](Condition condition, const Range& left, const Range& right, int64_t x,
                              int64_t y) {
        if (!has(left, x) || !has(right, y)) return true;
        const bool truth = holds(condition, Type::i8, x, y);
        return decide(condition, left, right).value_or(truth) == truth &&
               (!truth || has(assuming(condition, Type::i8, left, right), x));
    };
    size_t faults = 0;
    for (unsigned condition = 0; condition < 10; ++condition) {
        for (size_t pair = 0; pair < ranges.size() * ranges.size(); ++pair) {
            for (size_t values = 0; values < bounds.size() * bounds.size(); ++values) {
                faults += is_sound(static_cast<Condition>(condition), ranges[pair / ranges.size()],
                                   ranges[pair % ranges.size()], bounds[values / bounds.size()],
                                   bounds[values % bounds.size()])
                              ? 0
                              : 1;
            }
        }
    }
    CHECK(faults == 0);
}

}  // namespace
}  // namespace bc::ir
