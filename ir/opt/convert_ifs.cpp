// Two shapes lose a branch. In a diamond, both sides are run, and selects choose what the phis get.
// In a chain, as from `c >= 'a' && c <= 'z'`, both tests are made, and one branch takes their `or`.

#include <algorithm>

#include "ir/graph/copier.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

constexpr size_t max_speculated = 6;
constexpr size_t max_selects = 4;
// An addition, a compare and the branch.
constexpr size_t max_chained_weight = 3;

class IfConverter {
public:
    IfConverter(const PassInput& input, Writer& out)
        : graph_(input.graph), flow_(input.flow), out_(out), copier_(input.graph, out) {}

    bool run() {
        const auto has_pattern = [&](BlockId block) {
            return is_diamond(block) || find_chain(block);
        };
        if (std::none_of(graph_.order.begin(), graph_.order.end(), has_pattern)) return false;
        copier_.begin_function();
        for (const BlockId block : flow_.order()) {
            if (!copier_.start(block)) continue;
            copier_.copy_body(block);
            if (is_diamond(block)) {
                convert_diamond(block);
            } else if (const std::optional<Chain> chain = find_chain(block)) {
                convert_chain(block, *chain);
            } else {
                copier_.copy_terminator(block);
            }
        }
        return true;
    }

private:
    // Two branches in a row that share one outcome, as from `&&` or `||`.
    struct Chain {
        size_t first_side;  // Of each branch, the side to the shared outcome.
        size_t second_side;
    };

    // Whether running the block when it is not wanted is harmless and quick.
    bool is_speculable(BlockId block) const {
        if (graph_[block].predecessor_count != 1 || graph_.phis_of(block).size() != 0) return false;
        for (const NodeId id : graph_.nodes_of(block)) {
            const Node& node = graph_[id];
            const bool is_slow = node.op == Op::fdiv || node.op == Op::sqrt;
            if (is_slow || node.role() == Role::read || node.role() == Role::effect) return false;
        }
        return true;
    }

    bool jump_to_one_block(BlockId first, BlockId second) const {
        return graph_.terminator(first).op == Op::jump &&
               graph_.terminator(second).op == Op::jump &&
               graph_.successors(first)[0] == graph_.successors(second)[0] &&
               is_speculable(first) && is_speculable(second);
    }

    // The selects that it would take to pass on the values of either block.
    std::vector<Type> differences(BlockId first, BlockId second) const {
        std::vector<Type> types;
        for (const NodeId phi : graph_.phis_of(graph_.successors(first)[0])) {
            if (graph_.phi_input(first, phi) != graph_.phi_input(second, phi)) {
                types.push_back(graph_[phi].type);
            }
        }
        return types;
    }

    bool is_diamond(BlockId block) const {
        const Node& branch = graph_.terminator(block);
        if (branch.op != Op::branch) return false;
        const std::span<const BlockId> sides = graph_.successors(block);
        if (!jump_to_one_block(sides[0], sides[1])) return false;
        // A truth value that is only merged to be branched on is better threaded.
        const Node& next_branch = graph_.terminator(graph_.successors(sides[0])[0]);
        if (next_branch.op == Op::branch && graph_[next_branch.left()].op == Op::phi &&
            graph_[next_branch.left()].block == next_branch.block &&
            !flow_.is_header(next_branch.block)) {
            return false;
        }
        const std::vector<Type> selects = differences(sides[0], sides[1]);
        return selects.size() <= max_selects &&
               weight_of(graph_, sides[0]) + weight_of(graph_, sides[1]) <= max_speculated &&
               std::none_of(selects.begin(), selects.end(), is_vector);
    }

    void convert_diamond(BlockId block) {
        const std::span<const BlockId> sides = graph_.successors(block);
        const NodeId condition = copier_.value(graph_.terminator(block).left());
        copier_.copy_body(sides[0]);
        copier_.copy_body(sides[1]);
        std::vector<NodeId> values = copier_.phi_values(sides[0]);
        const std::vector<NodeId> others = copier_.phi_values(sides[1]);
        for (size_t i = 0; i < values.size(); ++i) {
            values[i] =
                out_.append(Op::select, out_.type_of(values[i]), condition, values[i], others[i]);
        }
        out_.jump(copier_.block(graph_.successors(sides[0])[0]), values);
    }

    // The integer that a block's branch compares with a constant.
    NodeId tested_value(BlockId block) const {
        const Node& branch = graph_.terminator(block);
        if (branch.op != Op::branch) return {};
        const Node& test = graph_[branch.left()];
        if (test.op != Op::compare || is_float(test.condition) ||
            !graph_.constant_of(test.right())) {
            return {};
        }
        return graph_.without_offset(test.left());
    }

    // Only tests of one value are joined, since they often become a single test of a range.
    std::optional<Chain> find_chain(BlockId block) const {
        const NodeId value = tested_value(block);
        for (size_t first = 0; value && first < 2; ++first) {
            const BlockId shared = graph_.successors(block)[first];
            const BlockId next = graph_.successors(block)[1 - first];
            if (tested_value(next) != value || !is_speculable(next) ||
                weight_of(graph_, next) > max_chained_weight)
                continue;
            for (size_t second = 0; second < 2; ++second) {
                const BlockId twin = graph_.successors(next)[second];
                if (jump_to_one_block(shared, twin) && differences(shared, twin).empty() &&
                    weight_of(graph_, shared) + weight_of(graph_, twin) == 0) {
                    return Chain{first, second};
                }
            }
        }
        return std::nullopt;
    }

    void convert_chain(BlockId block, const Chain& chain) {
        const BlockId next = graph_.successors(block)[1 - chain.first_side];
        copier_.copy_body(next);
        const auto leads_to_shared = [&](BlockId tester, size_t side) {
            const NodeId condition = copier_.value(graph_.terminator(tester).left());
            return out_.append(Op::bit_xor, Type::i8, condition, out_.constant(Type::i8, side));
        };
        const NodeId first = leads_to_shared(block, chain.first_side);
        const NodeId second = leads_to_shared(next, chain.second_side);
        const BlockId shared = copier_.block(graph_.successors(block)[chain.first_side]);
        out_.branch(out_.append(Op::bit_or, Type::i8, first, second), shared,
                    copier_.block(graph_.successors(next)[1 - chain.second_side]));
    }

    const Graph& graph_;
    const ControlFlow& flow_;
    Writer& out_;
    Copier copier_;
};

}  // namespace

bool convert_ifs(const PassInput& input, Writer& out) {
    return IfConverter(input, out).run();
}

}  // namespace bc::ir
