#include "backend-arm64/backend.h"

#include "backend-arm64/convention.h"
#include "backend-arm64/encoder.h"
#include "backend-arm64/select.h"

namespace bc::arm64 {
namespace {

class Arm64Backend final : public Backend {
public:
    explicit Arm64Backend(const Settings& settings)
        : convention_(settings.target.system == System::macos), encoder_(settings) {}

    const Convention& convention() const override { return convention_; }
    const RegisterFile& registers() const override { return aapcs_registers; }
    void select(Selection& selection, NodeId id) const override { arm64::select(selection, id); }
    Extent encode(const machine::Function& function, Code& code) override {
        return encoder_.encode(function, code);
    }
    const Frame& frame() const override { return encoder_.frame(); }
    std::span<const FrameStep> frame_steps() const override { return encoder_.frame_steps(); }
    std::string disassemble(const Code& code, Extent extent, const Module& module) const override {
        return encoder_.listing().text(code, extent, module);
    }

    unsigned vector_size() const override { return 16; }
    unsigned vector_cost(Op op, Type type) const override { return arm64::vector_cost(op, type); }
    bool is_free_operand(const Graph& graph, const Node& user, NodeId leaf) const override {
        return arm64::is_free_operand(graph, user, leaf);
    }

private:
    Aapcs convention_;
    Encoder encoder_;
};

}  // namespace

std::unique_ptr<Backend> make_backend(const Settings& settings) {
    return std::make_unique<Arm64Backend>(settings);
}

}  // namespace bc::arm64
