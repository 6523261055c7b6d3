#include "backend-x64/backend.h"

#include <asmjit/core.h>
#include <fmt/core.h>

#include "backend-x64/convention.h"
#include "backend-x64/disassembler.h"
#include "backend-x64/encoder.h"
#include "backend-x64/select.h"
#include "support/error.h"

namespace bc::x64 {
namespace {

class X64Backend final : public Backend {
public:
    explicit X64Backend(const Settings& settings)
        : settings_(settings), encoder_(settings, registers()) {}

    const Convention& convention() const override { return convention_; }
    const RegisterFile& registers() const override { return system_v_registers; }
    void select(Selection& selection, NodeId id) const override { x64::select(selection, id); }
    Extent encode(const machine::Function& function, Code& code) override {
        return encoder_.encode(function, code);
    }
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
    const Settings& settings_;
    SystemV convention_;
    Encoder encoder_;
};

}  // namespace

std::unique_ptr<Backend> make_backend(const Settings& settings) {
    if (settings.target.system != System::linux_gnu) {
        throw Error(fmt::format("The target {} is not supported.", triple_of(settings.target)));
    }
    return std::make_unique<X64Backend>(settings);
}

bool host_has_v3() {
    const auto& features = asmjit::CpuInfo::host().features().x86();
    return host_target().arch == Arch::x86_64 && features.hasAVX2() && features.hasBMI() &&
           features.hasBMI2();
}

}  // namespace bc::x64
