// A small struct is passed in whole registers, so it is loaded that way too. Once its callee is
// inlined, the load is only taken apart again, and loading each field is cheaper.

#include <map>

#include "ir/graph/copier.h"
#include "ir/opt/passes.h"

namespace bc::ir {
namespace {

// The bytes of a load, from `offset` on, that a value consists of.
struct View {
    NodeId load;
    int64_t offset = 0;
};

class LoadSplitter {
public:
    explicit LoadSplitter(const Graph& graph)
        : graph_(graph), views_(graph.nodes.size()), is_whole_(graph.nodes.size()) {}

    bool analyze() {
        for (const NodeId id : graph_.nodes.ids()) visit(id);
        std::erase_if(fields_, [&](const auto& entry) { return is_whole_[entry.first] != 0; });
        return !fields_.empty();
    }

    void rewrite(const ControlFlow& flow, Writer& out) {
        Copier copier(graph_, out);
        copier.begin_function();
        for (const BlockId block : flow.order()) {
            copier.start(block);
            copier.for_each_in_body(block, [&](NodeId id) {
                if (!fields_.contains(views_[id].load)) return copier.copy(id);
                const Node& load = graph_[id];
                if (load.op != Op::load) return;
                out.set_position(load.position);
                for (const NodeId field : fields_[id]) {
                    copier.define(field, out.load(graph_[field].type, copier.value(load.left()),
                                                  load.immediate + views_[field].offset));
                }
            });
            copier.copy_terminator(block);
        }
    }

private:
    // A field is a view that has just the bytes of its type. Anything may use those.
    bool is_field(NodeId id) const { return size_of(graph_[id].type) < 8; }

    void visit(NodeId id) {
        const Node& node = graph_[id];
        if (node.op == Op::load && size_of(node.type) == 8) views_[id] = {id, 0};
        if (const std::optional<View> view = view_of(node)) {
            views_[id] = *view;
            if (is_field(id)) fields_[view->load].push_back(id);
            return;
        }
        for (const NodeId input : graph_.inputs(node)) {
            if (views_[input].load && !is_field(input)) is_whole_[views_[input].load] = 1;
        }
    }

    std::optional<View> view_of(const Node& node) const {
        if (node.op != Op::bitcast && node.op != Op::truncate && node.op != Op::lshr)
            return std::nullopt;
        View view = views_[node.left()];
        if (!view.load) return std::nullopt;
        if (node.op != Op::lshr) {
            const bool is_inside = size_of(node.type) == 8 || view.offset + size_of(node.type) <= 8;
            return is_inside ? std::optional(view) : std::nullopt;
        }
        const int64_t bits = graph_.constant_of(node.right()).value_or(1);
        if (node.type != Type::i64 || bits % 8 != 0) return std::nullopt;
        view.offset += bits % 64 / 8;
        return view;
    }

    const Graph& graph_;
    IdVector<NodeId, View> views_;
    IdVector<NodeId, uint8_t> is_whole_;
    std::map<NodeId, std::vector<NodeId>> fields_;
};

}  // namespace

bool split_loads(const PassInput& input, Writer& out) {
    LoadSplitter splitter(input.graph);
    if (!splitter.analyze()) return false;
    splitter.rewrite(input.flow, out);
    return true;
}

}  // namespace bc::ir
