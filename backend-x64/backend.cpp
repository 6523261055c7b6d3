#include "backend-x64/backend.h"

#include <asmjit/core.h>

#include "backend-x64/convention.h"
#include "backend-x64/disassembler.h"
#include "backend-x64/encoder.h"
#include "backend-x64/select.h"

namespace bc::x64 {
namespace {

class X64Backend final : public Backend {
public:
    explicit X64Backend(const Settings& settings)
        : settings_(settings), encoder_(settings, registers()) {}

    const Convention& convention() const override {
        if (is_windows()) return win64_;
        return system_v_;
    }
    const RegisterFile& registers() const override {
        return is_windows() ? win64_registers : system_v_registers;
    }
    void select(Selection& selection, NodeId id) const override { x64::select(selection, id); }
    Extent encode(const machine::Function& function, Code& code) override {
        return encoder_.encode(function, code);
    }
    const Frame& frame() const override { return encoder_.frame(); }
    std::span<const FrameStep> frame_steps() const override { return encoder_.frame_steps(); }
    std::string disassemble(const Code& code, Extent extent, const Module& module) const override {
        return x64::disassemble(code, extent, module);
    }

    unsigned vector_size() const override { return settings_.has_avx2 ? 32 : 16; }
    unsigned vector_cost(Op op, Type type) const override {
        return x64::vector_cost(op, type, settings_.has_avx2);
    }
    bool is_free_operand(const Graph& graph, const Node& user, NodeId leaf) const override {
        return x64::is_free_operand(graph, user, leaf);
    }

private:
    bool is_windows() const { return settings_.target.system == System::windows; }

    const Settings& settings_;
    SystemV system_v_;
    Win64 win64_;
    Encoder encoder_;
};

}  // namespace

std::unique_ptr<Backend> make_backend(const Settings& settings) {
    return std::make_unique<X64Backend>(settings);
}

bool host_has_v3() {
    const auto& features = asmjit::CpuInfo::host().features().x86();
    return host_target().arch == Arch::x86_64 && features.hasAVX2() && features.hasBMI() &&
           features.hasBMI2();
}

}  // namespace bc::x64
