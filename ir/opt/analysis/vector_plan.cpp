// The body is walked backwards from its stores and its reductions. Each user tells its inputs how
// many of their low bits it wants, and in which lane. A node then takes the narrowest lane that
// serves all its users and that the target can compute it in. What nothing wants, such as the
// arithmetic of addresses, gets no lane.

#include "ir/opt/analysis/vector_plan.h"

#include <algorithm>
#include <bit>

namespace bc::ir {
namespace {

// Each costs a check on the way into the loop.
constexpr size_t max_hazards = 24;
// Vectors pay if a round then takes less than this share of its instructions.
constexpr unsigned max_cost_percent = 75;
// Of turning a mask into bytes of 0 or 1.
constexpr unsigned truth_cost = 4;
// More than any value has.
constexpr unsigned every_bit = 64;

Type lane_for_bits(unsigned bits) {
    return integer_of_size(std::bit_ceil((std::max(bits, 1U) + 7) / 8));
}

Type signed_lane_for(const Range& range) {
    Type lane = Type::i8;
    while (!range.fits(lane)) lane = integer_of_size(2 * size_of(lane));
    return lane;
}

class Planner {
public:
    Planner(const CountedLoop& loop, const Aliases& aliases, const TargetTraits& target)
        : loop_(loop),
          graph_(loop.graph()),
          aliases_(aliases),
          target_(target),
          facts_(loop.nodes().size()) {
        plan_.lanes.resize(facts_.size(), Type::none);
        plan_.has_sign.resize(facts_.size());
    }

    std::optional<VectorPlan> run() {
        count_uses();
        for (const NodeId id : loop_.nodes()) facts(id).range = derive_range(graph_[id]);
        for (const NodeId phi : loop_.phis()) {
            if (!loop_.stride_of(phi) && !add_reduction(phi)) return std::nullopt;
        }
        for (size_t i = facts_.size(); i-- > 0;) {
            if (!choose_lane(loop_.nodes()[i])) return std::nullopt;
        }
        if (narrowest_ > widest_) return std::nullopt;
        // Two vectors at a time hide the loop's own instructions.
        plan_.width = target_.vector_size() / narrowest_ * (narrowest_ == widest_ ? 2 : 1);
        const bool pays =
            vector_cost_ * 100 < scalar_cost_ * target_.vector_size() * max_cost_percent;
        if (!pays || !find_hazards()) return std::nullopt;
        return std::move(plan_);
    }

private:
    struct Facts {
        unsigned use_count = 0;  // In the body.
        NodeId user;
        unsigned wanted_bits = 0;
        Type wanted_lane = Type::i8;
        bool is_wanted_as_mask = false;
        Range range;
    };

    Facts& facts(NodeId id) { return facts_[loop_.index_of(id)]; }

    Range range(NodeId id) {
        const Node& node = graph_[id];
        return loop_.contains(id)        ? facts(id).range
               : node.op == Op::constant ? Range::exactly(node.type, node.immediate)
                                         : Range::of(node.type);
    }

    Range derive_range(const Node& node) {
        if (!is_integer(node.type)) return {};
        if (node.op == Op::select) return range(node.in[1]).joined_with(range(node.in[2]));
        if (node.op == Op::compare) return Range::between(node.type, 0, 1);
        if (node.role() != Role::pure || !node.left() || !is_integer(graph_[node.left()].type))
            return Range::of(node.type);
        return range_of(node.op, node.type, graph_[node.left()].type, range(node.left()),
                        node.right() ? range(node.right()) : Range());
    }

    // Of the values that leave the loop, only those that also go round are known after a vector.
    void count_uses() {
        for (const NodeId id : loop_.nodes()) {
            for (const NodeId input : graph_.inputs(graph_[id])) {
                if (!loop_.contains(input)) continue;
                ++facts(input).use_count;
                facts(input).user = id;
            }
        }
        for (const NodeId id : loop_.nodes()) {
            if (!loop_.contains(id) || graph_[id].use_count == facts(id).use_count) continue;
            bool goes_round = false;
            for (const NodeId phi : loop_.phis()) goes_round |= loop_.next_of(phi) == id;
            plan_.spares_last_round |= !goes_round || graph_[id].op == Op::phi;
        }
    }

    // The phi must lead to its next value along an unshared chain of one operation.
    bool add_reduction(NodeId phi) {
        const NodeId next = loop_.next_of(phi);
        const Node& last = graph_[next];
        if (!is_integer(last.type) || !loop_.contains(next) || facts(next).use_count != 0)
            return false;
        for (const NodeId other : loop_.phis()) {
            if (other != phi && loop_.next_of(other) == next) return false;
        }
        want_whole(next);
        if (last.op == Op::select) return add_extreme(phi, last);
        const Op op = last.op == Op::sub ? Op::add : last.op;
        for (NodeId link = phi; link != next; link = facts(link).user) {
            if (facts(link).use_count != 1) return false;
            const Node& user = graph_[facts(link).user];
            const bool subtracts = op == Op::add && user.op == Op::sub && user.left() == link;
            if (user.op != op && !subtracts) return false;
        }
        plan_.reductions.push_back({phi, op});
        return is_commutative(op);
    }

    bool add_extreme(NodeId phi, const Node& choice) {
        const Node& test = graph_[choice.in[0]];
        if (test.op != Op::compare || is_equality(test.condition) || facts(phi).use_count != 2 ||
            !loop_.contains(choice.in[0]) || facts(choice.in[0]).use_count != 1 ||
            (test.left() != phi && test.right() != phi)) {
            return false;
        }
        const bool keeps_left = choice.in[1] == test.left() && choice.in[2] == test.right();
        const bool keeps_right = choice.in[1] == test.right() && choice.in[2] == test.left();
        plan_.reductions.push_back(
            {phi, Op::select, keeps_left ? test.condition : mirrored(test.condition)});
        return keeps_left || keeps_right;
    }

    void want(NodeId id, unsigned bits, Type lane) {
        if (loop_.stride_of(id) == 0) return;
        const Type type = graph_[id].type;
        Facts& wanted = facts(id);
        wanted.wanted_bits = std::max(wanted.wanted_bits, std::clamp(bits, 1U, bits_of(type)));
        wanted.wanted_lane = std::max(wanted.wanted_lane, std::min(lane, type));
    }
    void want_whole(NodeId id) { want(id, every_bit, graph_[id].type); }

    // The costs are for one round, and that of vectors is scaled by their size in bytes.
    void charge(Type lane, unsigned instructions) {
        narrowest_ = std::min(narrowest_, size_of(lane));
        widest_ = std::max(widest_, size_of(lane));
        vector_cost_ += instructions * size_of(lane);
    }

    unsigned cost_of(Op op, Type lane) const {
        return target_.vector_cost(op, vector_of(lane, target_.vector_size()));
    }

    bool compute_in(NodeId id, Type lane, unsigned instructions) {
        plan_.lanes[loop_.index_of(id)] = lane;
        charge(lane, instructions);
        ++scalar_cost_;
        // Its users may want it narrower.
        const Type wanted = facts(id).wanted_lane;
        if (facts(id).wanted_bits != 0 && wanted < lane && graph_[id].op != Op::compare) {
            charge(wanted,
                   cost_of(Op::narrow_pair, wanted) * (size_of(lane) / size_of(wanted) - 1));
        }
        return instructions != 0;
    }

    // This and those that it calls give false if the node cannot be done in vectors.
    bool choose_lane(NodeId id) {
        const Node& node = graph_[id];
        if (node.op == Op::store) want_whole(node.right());
        if (node.op == Op::store || (node.op == Op::load && facts(id).wanted_bits != 0)) {
            const Type type = graph_.accessed_type(node);
            return !is_vector(type) && loop_.stride_of(node.left()) == size_of(type) &&
                   compute_in(id, type, 1);
        }
        if (node.op == Op::branch) return true;
        if (graph_.is_needed_for_effect(node)) return false;
        if (facts(id).wanted_bits == 0 && !facts(id).is_wanted_as_mask) return true;
        if (node.op == Op::phi) return choose_for_phi(id);
        if (node.op == Op::compare) return choose_for_compare(id);
        return is_float(node.type) ? choose_for_float(id) : choose_for_integer(id);
    }

    // Extending the sign keeps both orders.
    bool choose_for_compare(NodeId id) {
        const Node& node = graph_[id];
        Type lane = graph_[node.left()].type;
        if (is_integer(lane))
            lane = signed_lane_for(range(node.left()).joined_with(range(node.right())));
        want(node.left(), bits_of(lane), lane);
        want(node.right(), bits_of(lane), lane);
        if (facts(id).wanted_bits != 0) charge(Type::i8, truth_cost);
        return compute_in(id, lane, cost_of(node.op, lane));
    }

    // The lane that holds the whole value, if that is narrower than this one.
    Type narrow_by_range(NodeId id, Type lane) {
        const Range& known = facts(id).range;
        const Type fitting = known.is_natural()
                                 ? lane_for_bits(static_cast<unsigned>(std::bit_width(known.bits)))
                                 : signed_lane_for(known);
        if (fitting >= lane || cost_of(graph_[id].op, fitting) == 0) return lane;
        plan_.has_sign[loop_.index_of(id)] = !known.is_natural();
        charge(facts(id).wanted_lane, cost_of(Op::sign_extend, lane));
        return fitting;
    }

    bool choose_for_phi(NodeId id) {
        const std::optional<int64_t> step = loop_.stride_of(id);
        const Type lane = step ? facts(id).wanted_lane : graph_[id].type;
        return (step.value_or(1) == 1 || cost_of(Op::mul, lane) != 0) && compute_in(id, lane, 1);
    }

    // A condition is turned into a mask straight from its compare.
    void want_condition(NodeId id) {
        if (loop_.stride_of(id) == 0 || graph_[id].op != Op::compare) return want_whole(id);
        facts(id).is_wanted_as_mask = true;
    }

    bool choose_for_float(NodeId id) {
        const Node& node = graph_[id];
        if (node.op == Op::signed_to_float && graph_[node.left()].type != Type::i32) return false;
        const std::span<const NodeId> inputs = graph_.inputs(node);
        if (node.op == Op::select) want_condition(inputs[0]);
        for (const NodeId input : inputs.subspan(node.op == Op::select ? 1 : 0)) want_whole(input);
        return compute_in(id, node.type, cost_of(node.op, node.type));
    }

    bool choose_for_integer(NodeId id) {
        const Op op = graph_[id].op;
        const unsigned bits = facts(id).wanted_bits;
        const Type lane = std::max(facts(id).wanted_lane, lane_for_bits(bits));
        if (is_resize(op)) return choose_for_resize(id, bits, lane);
        if (is_shift(op)) return choose_for_shift(id, bits, lane);
        if (const Type fitting = narrow_by_range(id, lane); fitting != lane)
            return compute_low_bits(id, bits_of(fitting), fitting);
        return compute_low_bits(id, op == Op::bitcast ? every_bit : bits, lane);
    }

    // It takes instructions only where the lanes grow.
    bool choose_for_resize(NodeId id, unsigned bits, Type lane) {
        const Node& node = graph_[id];
        want(node.left(), bits, lane);
        plan_.lanes[loop_.index_of(id)] = lane;
        charge(lane, lane > graph_[node.left()].type ? cost_of(node.op, lane) : 0);
        return true;
    }

    // The lane must be wider than the count, and hold the bits that are brought down.
    bool choose_for_shift(NodeId id, unsigned bits, Type lane) {
        const Node& node = graph_[id];
        if (loop_.stride_of(node.right()) != 0) return false;
        const auto count =
            static_cast<unsigned>(graph_.constant_of(node.right()).value_or(every_bit));
        return compute_low_bits(id, node.op == Op::shl ? std::max(bits, count + 1) : bits + count,
                                lane);
    }

    // From so many low bits of each input, in the first lane from `lane` on that has the operation.
    bool compute_low_bits(NodeId id, unsigned bits, Type lane) {
        const Node& node = graph_[id];
        lane = std::max(lane, lane_for_bits(std::min(bits, bits_of(node.type))));
        while (lane < node.type && cost_of(op_in_lane(node, lane), lane) == 0)
            lane = integer_of_size(2 * size_of(lane));

        const std::span<const NodeId> inputs = graph_.inputs(node);
        if (node.op == Op::select) want_condition(inputs[0]);
        for (const NodeId input : inputs.subspan(node.op == Op::select ? 1 : 0)) {
            want(input, bits, node.op == Op::bitcast ? graph_[input].type : lane);
        }
        return compute_in(id, lane, cost_of(op_in_lane(node, lane), lane));
    }

    bool find_hazards() {
        std::vector<NodeId> accesses;
        for (const NodeId id : loop_.nodes()) {
            const Op op = graph_[id].op;
            const bool is_used =
                plan_.lanes[loop_.index_of(id)] != Type::none || loop_.stride_of(id) == 0;
            if (!is_load_or_store(op) || !is_used) continue;
            for (const NodeId earlier : accesses) {
                if (!add_hazard(earlier, id)) return false;
            }
            accesses.push_back(id);
        }
        return plan_.hazards.size() <= max_hazards;
    }

    // Gives false if the two are known to clash.
    bool add_hazard(NodeId first, NodeId second) {
        const Node& a = graph_[first];
        const Node& b = graph_[second];
        if ((a.op == Op::load && b.op == Op::load) ||
            !aliases_.may_share_object(a.left(), b.left())) {
            return true;
        }
        if (a.left() != b.left()) {
            plan_.hazards.push_back({first, second});
            return true;
        }
        const int64_t distance = b.immediate - a.immediate;
        return distance <= 0 || distance >= plan_.width * *loop_.stride_of(a.left());
    }

    const CountedLoop& loop_;
    const Graph& graph_;
    const Aliases& aliases_;
    const TargetTraits& target_;
    std::vector<Facts> facts_;
    VectorPlan plan_;
    unsigned narrowest_ = 8;
    unsigned widest_ = 0;
    unsigned scalar_cost_ = 1;
    unsigned vector_cost_ = 0;
};

}  // namespace

std::optional<VectorPlan> plan_vectors(const CountedLoop& loop, const Aliases& aliases,
                                       const TargetTraits& target) {
    return Planner(loop, aliases, target).run();
}

}  // namespace bc::ir
