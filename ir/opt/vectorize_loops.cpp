// Writes the fast loop that a `VectorPlan` describes. Loads and stores keep their order, and each
// store asks for the vectors of its value, which ask for those of their inputs. A counter becomes a
// vector of its values in neighbouring rounds. A reduction gathers a result in each lane, and those
// are combined after the loop.

#include <algorithm>
#include <map>
#include <tuple>

#include "ir/opt/analysis/vector_plan.h"
#include "ir/opt/fast_loop.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

// One value in all the rounds being done: as many vectors as that takes.
using Vectors = std::vector<NodeId>;

class Vectorizer {
public:
    Vectorizer(const CountedLoop& loop, const VectorPlan& plan, unsigned vector_size,
               Copier& copier, Writer& out)
        : loop_(loop),
          graph_(loop.graph()),
          plan_(plan),
          vector_size_(vector_size),
          out_(out),
          fast_(loop, plan.width, plan.spares_last_round, copier, out) {}

    void run() {
        prepare();
        std::vector<NodeId> carried;
        for (const NodeId phi : loop_.phis()) append(carried, initial_vectors(phi));
        carried = fast_.open(carried);
        auto next = carried.begin();
        for (const NodeId phi : loop_.phis()) {
            for (unsigned part = 0; part < vector_count(lane(phi)); ++part)
                values_[{phi, lane(phi), part}] = *next++;
        }
        for (const NodeId id : loop_.nodes()) {
            if (lane(id) != Type::none && is_load_or_store(graph_[id].op)) access(id);
        }
        carried.clear();
        for (const NodeId phi : loop_.phis()) append(carried, next_vectors(phi));
        fast_.close(carried);
        fast_.finish([&](NodeId phi) { return reduce(reduction_of(phi)); });
    }

private:
    static void append(std::vector<NodeId>& list, const Vectors& more) {
        list.insert(list.end(), more.begin(), more.end());
    }
    Type lane(NodeId id) const { return plan_.lanes[loop_.index_of(id)]; }
    Type vector_type(Type lane) const { return vector_of(lane, vector_size_); }
    unsigned vector_count(Type lane) const { return plan_.width * size_of(lane) / vector_size_; }
    NodeId constant(Type lane, int64_t value) {
        return out_.constant(vector_type(lane), static_cast<uint64_t>(value));
    }
    const Reduction& reduction_of(NodeId phi) const {
        return *std::find_if(plan_.reductions.begin(), plan_.reductions.end(),
                             [&](const Reduction& reduction) { return reduction.phi == phi; });
    }

    void prepare() {
        for (const NodeId id : loop_.nodes()) {
            const Node& node = graph_[id];
            if (loop_.stride_of(id) == 0) fast_.first_value(id);
            if (lane(id) != Type::none && is_load_or_store(node.op)) {
                fast_.prepare_address(node.left());
            }
        }
        for (const Hazard& hazard : plan_.hazards)
            require_apart(graph_[hazard.first], graph_[hazard.second]);
    }

    // With one stride, the second access must not reach what the first will touch a few rounds on.
    // Otherwise all that they ever touch must be disjoint.
    void require_apart(const Node& first, const Node& second) {
        const auto start = [&](const Node& access) {
            return fast_.binary(Op::add, fast_.first_value(access.left()),
                                fast_.word(access.immediate));
        };
        const auto extent = [&](const Node& access) {
            const NodeId size = fast_.word(size_of(graph_.accessed_type(access)));
            return loop_.stride_of(access.left()) == 0
                       ? size
                       : fast_.binary(Op::mul, fast_.round_count(), size);
        };
        const NodeId from = start(first);
        const NodeId distance = fast_.binary(Op::sub, start(second), from);
        const int64_t stride = *loop_.stride_of(first.left());
        if (stride == loop_.stride_of(second.left())) {
            const NodeId beyond = fast_.binary(Op::sub, distance, fast_.word(1));
            return fast_.require(
                out_.compare(Condition::uge, beyond, fast_.word(plan_.width * stride - 1)));
        }
        fast_.require(out_.compare(Condition::uge, distance, extent(first)));
        const NodeId backwards = out_.append(Op::neg, Type::i64, distance);
        fast_.require(out_.compare(Condition::uge, backwards, extent(second)));
    }

    NodeId splat(NodeId scalar, Type lane) {
        if (out_.type_of(scalar) != lane) scalar = out_.append(Op::truncate, lane, scalar);
        return out_.append(Op::splat, vector_type(lane), scalar);
    }

    Vectors initial_vectors(NodeId phi) {
        const Type type = lane(phi);
        if (type == Type::none) return {};
        const std::optional<int64_t> step = loop_.stride_of(phi);
        if (!step && reduction_of(phi).op != Op::select) {
            return Vectors(vector_count(type), constant(type, identity_of(reduction_of(phi).op)));
        }
        Vectors vectors(vector_count(type), splat(fast_.first_value(phi), type));
        for (size_t i = 0; step && i < vectors.size(); ++i) {
            const auto before = static_cast<int64_t>(i * lane_count(vector_type(type)));
            NodeId rounds = out_.append(Op::lane_numbers, vector_type(type));
            rounds = fast_.binary(Op::add, rounds, constant(type, before));
            if (step != 1) rounds = fast_.binary(Op::mul, rounds, constant(type, *step));
            vectors[i] = fast_.binary(Op::add, vectors[i], rounds);
        }
        return vectors;
    }

    Vectors next_vectors(NodeId phi) {
        const Type type = lane(phi);
        const std::optional<int64_t> step = loop_.stride_of(phi);
        Vectors vectors;
        for (unsigned part = 0; part < vector_count(type); ++part) {
            vectors.push_back(step ? fast_.binary(Op::add, get(phi, type, part),
                                                  constant(type, *step * plan_.width))
                                   : get(loop_.next_of(phi), type, part));
        }
        return vectors;
    }

    // A vector with lanes twice as wide comes from one half of another.
    NodeId widen(NodeId narrow, Op op, Type to, unsigned part) {
        if (part % 2 != 0)
            narrow = out_.append_immediate(Op::lanes_down, out_.type_of(narrow), vector_size_ / 2,
                                           narrow);
        return out_.append(op, vector_type(to), narrow);
    }

    // Goes from one lane type to another, a step at a time. `part_in` gives the steps between.
    NodeId resize(Type from, Type to, unsigned part, Op extension,
                  FunctionRef<NodeId(Type, unsigned)> part_in) {
        if (from < to)
            return widen(part_in(integer_of_size(size_of(to) / 2), part / 2), extension, to, part);
        const Type wider = integer_of_size(size_of(to) * 2);
        const NodeId low = part_in(wider, 2 * part);
        return out_.append(Op::narrow_pair, vector_type(to), low, part_in(wider, 2 * part + 1));
    }

    // One vector of a value's low bits, in lanes no wider than its type. Each is made only when it
    // is asked for, which keeps few of them live at once.
    NodeId get(NodeId id, Type type, unsigned part) {
        NodeId& known = values_[{id, type, part}];
        if (known) return known;
        if (loop_.stride_of(id) == 0) return known = splat(fast_.first_value(id), type);
        const Node& node = graph_[id];
        const auto part_in = [&](Type other, unsigned its_part) {
            return get(id, other, its_part);
        };
        if (node.op == Op::compare)
            return known = fast_.binary(Op::bit_and, mask(id, type, part), constant(type, 1));
        if (is_resize(node.op)) {
            const Type source = graph_[node.left()].type;
            return known = type <= source ? get(node.left(), type, part)
                                          : resize(source, type, part, node.op, part_in);
        }
        if (type == lane(id)) return known = compute(id, part);
        const Op extension = plan_.has_sign[loop_.index_of(id)] ? Op::sign_extend : Op::zero_extend;
        return known = resize(lane(id), type, part, extension, part_in);
    }

    // Like `get`, for a condition as lanes of no or all bits.
    NodeId mask(NodeId condition, Type type, unsigned part) {
        NodeId& known = masks_[{condition, type, part}];
        if (known) return known;
        if (loop_.stride_of(condition) == 0) {
            const NodeId all = out_.constant(type, UINT64_MAX);
            const NodeId none = out_.constant(type, 0);
            return known =
                       splat(out_.append(Op::select, type, fast_.first_value(condition), all, none),
                             type);
        }
        const Node& node = graph_[condition];
        const Type own =
            node.op == Op::compare ? integer_of_size(size_of(lane(condition))) : Type::i8;
        if (type != own) {
            const auto part_in = [&](Type other, unsigned its_part) {
                return mask(condition, other, its_part);
            };
            return known = resize(own, type, part, Op::sign_extend, part_in);
        }
        if (node.op != Op::compare)
            return known = out_.compare(Condition::ne, get(condition, own, part), constant(own, 0));
        const NodeId left = get(node.left(), lane(condition), part);
        return known = out_.compare(node.condition, left, get(node.right(), lane(condition), part));
    }

    NodeId compute(NodeId id, unsigned part) {
        const Node& node = graph_[id];
        const Type type = lane(id);
        if (node.op == Op::signed_to_float || node.op == Op::float_resize ||
            node.op == Op::bitcast) {
            const Type source = graph_[node.left()].type;
            if (size_of(source) < size_of(type))
                return widen(get(node.left(), source, part / 2), node.op, type, part);
            return out_.append(node.op, vector_type(type), get(node.left(), source, part));
        }
        std::array<NodeId, 3> in;
        for (size_t i = 0; i < in.size() && node.in[i]; ++i) {
            in[i] = node.op == Op::select && i == 0
                        ? mask(node.in[i], integer_of_size(size_of(type)), part)
                        : get(node.in[i], type, part);
        }
        return out_.append(op_in_lane(node, type), vector_type(type), in[0], in[1], in[2]);
    }

    void access(NodeId id) {
        const Node& node = graph_[id];
        const Type type = lane(id);
        out_.set_position(node.position);
        const NodeId address = fast_.address(node.left());
        for (unsigned part = 0; part < vector_count(type); ++part) {
            const int64_t offset = node.immediate + int64_t{part} * vector_size_;
            if (node.op == Op::store) {
                out_.store(address, get(node.right(), type, part), offset);
            } else {
                values_[{id, type, part}] = out_.load(vector_type(type), address, offset);
            }
        }
    }

    NodeId reduce(const Reduction& reduction) {
        const auto combine = [&](NodeId a, NodeId b) {
            if (reduction.op != Op::select) return fast_.binary(reduction.op, a, b);
            return out_.append(Op::select, out_.type_of(a), out_.compare(reduction.condition, a, b),
                               a, b);
        };
        const Type type = graph_[reduction.phi].type;
        NodeId all;
        for (const NodeId vector : next_vectors(reduction.phi)) {
            all = all ? combine(all, vector) : vector;
        }
        for (unsigned bytes = vector_size_ / 2; bytes >= size_of(type); bytes /= 2) {
            all =
                combine(all, out_.append_immediate(Op::lanes_down, vector_type(type), bytes, all));
        }
        return combine(out_.append(Op::first_lane, type, all), fast_.first_value(reduction.phi));
    }

    const CountedLoop& loop_;
    const Graph& graph_;
    const VectorPlan& plan_;
    unsigned vector_size_;
    Writer& out_;
    FastLoop fast_;
    // By the node, the lane type and the number of the vector.
    using Parts = std::map<std::tuple<NodeId, Type, unsigned>, NodeId>;
    Parts values_;
    Parts masks_;
};

}  // namespace

bool vectorize_loops(const PassInput& input, Writer& out) {
    const TargetTraits& target = input.context.target;
    if (input.context.for_size || target.vector_size() == 0 || input.flow.loops().empty())
        return false;
    const Aliases aliases(input.graph, input.context.program);
    std::vector<CountedLoop> loops;
    std::vector<VectorPlan> plans;
    for (const LoopId id : input.flow.loops().ids()) {
        std::optional<CountedLoop> loop = CountedLoop::find(input.graph, input.flow, id, true);
        std::optional<VectorPlan> plan = loop ? plan_vectors(*loop, aliases, target) : std::nullopt;
        if (!plan) continue;
        loops.push_back(std::move(*loop));
        plans.push_back(std::move(*plan));
    }
    if (loops.empty()) return false;
    const auto vectorize = [&](size_t index, Copier& copier) {
        Vectorizer(loops[index], plans[index], target.vector_size(), copier, out).run();
    };
    copy_with_fast_loops(input.graph, input.flow, loops, vectorize, out);
    return true;
}

}  // namespace bc::ir
