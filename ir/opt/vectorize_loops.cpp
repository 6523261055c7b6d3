#include <algorithm>
#include <map>

#include "ir/opt/fast_loop.h"
#include "ir/opt/passes.h"
#include "ir/opt/vector_plan.h"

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
            if (lane(phi) == Type::none) continue;
            const auto end = next + vector_count(lane(phi));
            values_[{phi, lane(phi)}].assign(std::exchange(next, end), end);
        }
        for (const NodeId id : loop_.nodes()) {
            if (lane(id) != Type::none && graph_[id].op != Op::phi) compute(id);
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
            if (lane(id) != Type::none && (node.op == Op::load || node.op == Op::store)) {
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
            const NodeId size = fast_.word(size_of(accessed_type(graph_, access)));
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

    Vectors splat(NodeId scalar, Type lane) {
        if (out_.type_of(scalar) != lane) scalar = out_.append(Op::truncate, lane, scalar);
        return Vectors(vector_count(lane), out_.append(Op::splat, vector_type(lane), scalar));
    }

    Vectors initial_vectors(NodeId phi) {
        const Type type = lane(phi);
        if (type == Type::none) return {};
        const std::optional<int64_t> step = loop_.stride_of(phi);
        if (!step && reduction_of(phi).op != Op::select) {
            return Vectors(vector_count(type), constant(type, identity_of(reduction_of(phi).op)));
        }
        Vectors vectors = splat(fast_.first_value(phi), type);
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
        if (type == Type::none) return {};
        const std::optional<int64_t> step = loop_.stride_of(phi);
        if (!step) return get(loop_.next_of(phi), type);
        Vectors vectors = get(phi, type);
        for (NodeId& vector : vectors)
            vector = fast_.binary(Op::add, vector, constant(type, *step * plan_.width));
        return vectors;
    }

    // Each vector becomes two, with lanes twice as wide.
    Vectors widen(const Vectors& narrow, Op op, Type lane) {
        Vectors wide;
        for (const NodeId vector : narrow) {
            wide.push_back(out_.append(op, vector_type(lane), vector));
            const NodeId upper = out_.append_immediate(Op::lanes_down, out_.type_of(vector),
                                                       vector_size_ / 2, vector);
            wide.push_back(out_.append(op, vector_type(lane), upper));
        }
        return wide;
    }

    Vectors resize(Vectors vectors, Type to, Op extension) {
        for (;;) {
            const Type from = lane_of(out_.type_of(vectors[0]));
            if (from == to) return vectors;
            if (from < to) {
                vectors = widen(vectors, extension, integer_of_size(size_of(from) * 2));
                continue;
            }
            const Type half = vector_type(integer_of_size(size_of(from) / 2));
            for (size_t i = 0; i < vectors.size() / 2; ++i) {
                vectors[i] = out_.append(Op::narrow_pair, half, vectors[2 * i], vectors[2 * i + 1]);
            }
            vectors.resize(vectors.size() / 2);
        }
    }

    // The low bits of a value, in lanes no wider than its type.
    const Vectors& get(NodeId id, Type type) {
        Vectors& known = values_[{id, type}];
        if (!known.empty()) return known;
        if (loop_.stride_of(id) == 0) return known = splat(fast_.first_value(id), type);
        const Node& node = graph_[id];
        if (node.op == Op::truncate || node.op == Op::zero_extend || node.op == Op::sign_extend) {
            return known = resize(get(node.left(), std::min(type, graph_[node.left()].type)), type,
                                  node.op);
        }
        if (node.op != Op::compare) return known = resize(get(id, lane(id)), type, Op::zero_extend);
        known = mask(id, type);
        for (NodeId& vector : known) vector = fast_.binary(Op::bit_and, vector, constant(type, 1));
        return known;
    }

    Vectors mask(NodeId condition, Type lane) {
        const Type to = integer_of_size(size_of(lane));
        if (masks_.contains(condition)) return resize(masks_[condition], to, Op::sign_extend);
        if (loop_.stride_of(condition) == 0) {
            const NodeId all = out_.constant(to, UINT64_MAX);
            const NodeId none = out_.constant(to, 0);
            return splat(out_.append(Op::select, to, fast_.first_value(condition), all, none), to);
        }
        Vectors vectors = get(condition, Type::i8);
        for (NodeId& vector : vectors)
            vector = out_.compare(Condition::ne, vector, constant(Type::i8, 0));
        return resize(vectors, to, Op::sign_extend);
    }

    void compute(NodeId id) {
        const Node& node = graph_[id];
        const Type type = lane(id);
        out_.set_position(node.position);
        if (node.op == Op::truncate || node.op == Op::zero_extend || node.op == Op::sign_extend)
            return;
        if (node.op == Op::load || node.op == Op::store) return access(id);
        const bool converts =
            node.op == Op::signed_to_float || node.op == Op::float_resize || node.op == Op::bitcast;
        const Type source = converts ? graph_[node.left()].type : type;
        const Vectors first =
            node.op == Op::select ? mask(node.left(), type) : get(node.left(), source);
        Vectors& result = node.op == Op::compare ? masks_[id] : values_[{id, type}];
        if (size_of(source) < size_of(type)) {
            result = widen(first, node.op, type);
            return;
        }
        const Op op = node.op == Op::ashr && type != node.type ? Op::lshr : node.op;
        for (size_t i = 0; i < first.size(); ++i) {
            const NodeId second = node.in[1] ? get(node.in[1], type)[i] : NodeId();
            const NodeId third = node.in[2] ? get(node.in[2], type)[i] : NodeId();
            result.push_back(op == Op::compare
                                 ? out_.compare(node.condition, first[i], second)
                                 : out_.append(op, vector_type(type), first[i], second, third));
        }
    }

    void access(NodeId id) {
        const Node& node = graph_[id];
        const Type type = lane(id);
        const NodeId address = fast_.address(node.left());
        for (unsigned i = 0; i < vector_count(type); ++i) {
            const int64_t offset = node.immediate + int64_t{i} * vector_size_;
            if (node.op == Op::store) {
                out_.store(address, get(node.right(), type)[i], offset);
            } else {
                values_[{id, type}].push_back(out_.load(vector_type(type), address, offset));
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
        for (const NodeId vector : get(loop_.next_of(reduction.phi), type)) {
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
    std::map<std::pair<NodeId, Type>, Vectors> values_;
    std::map<NodeId, Vectors> masks_;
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
