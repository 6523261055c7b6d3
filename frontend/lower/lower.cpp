#include "frontend/lower/lower.h"

#include "frontend/lower/debug_types.h"
#include "frontend/lower/lowering.h"
#include "support/prefetch.h"

namespace bc::frontend {
namespace {

void receive_parameters(lower::Lowering& lowering) {
    const std::span<Local* const> parameters = lowering.function.body.parameters;
    for (uint32_t index = 0; index < parameters.size(); ++index) {
        const Local& parameter = *parameters[index];
        const ir::Value value = lowering.builder.parameter(index);
        if (parameter.type->is_scalar()) {
            lowering.store(place_of_local(lowering, parameter), value);
        } else {
            lowering.scratch.local_addresses[parameter.index] = value;
            if (lowering.variables) list_variable(lowering, parameter, value);
        }
    }
}

// To ask whether it is one would be to wait for it.
void prefetch_as_function(const Static* target) {
    prefetch(
        std::span(reinterpret_cast<const std::byte*>(target), sizeof(Function) - sizeof(Body)));
}

class Source final : public ir::FunctionSource {
public:
    Source(std::span<Function* const> functions, Runtime runtime, const Interner& names,
           unsigned worker_count)
        : functions_(functions),
          runtime_(std::move(runtime)),
          names_(names),
          scratch_(worker_count) {}

    void build(uint32_t index, unsigned worker, ir::Builder& builder) const override {
        const Function& function = *functions_[index];
        const Unit& unit = *function.scope->unit;
        lower::Scratch& scratch = scratch_[worker].memory;
        scratch.arena.reset();
        scratch.local_addresses.assign(function.body.local_count, {});
        // The library tests what it is given itself, and says more than a check could.
        const bool has_checks =
            runtime_.index_failed && (runtime_.at_compile_time() || !unit.is_library);
        lower::Lowering lowering = {builder, function, unit, runtime_, scratch, names_, has_checks};
        // Its source is not on the disk, so there is little to debug in the library.
        if (!unit.is_library) lowering.variables = builder.variables();

        const ir::SourcePosition start = builder.position();
        builder.begin_function(signature_of(*function.type, {}, scratch.arena));
        builder.set_position(start);
        receive_parameters(lowering);
        if (lowering.variables) list_captured(lowering);
        if (function.body.is_resumable) {
            scratch.resume_blocks.assign(function.body.suspension_count + 1, {});
            dispatch_resumption(lowering, function.body.root);
        }
        lower_statements(lowering, function.body.root);
        if (!builder.is_reachable()) return;
        // The checker has shown that a function with a result does not get here.
        function.type->result->is(TypeKind::none) ? builder.ret() : builder.trap();
    }

    // Each round follows pointers in what the one before has asked for.
    void expect(std::span<const uint32_t> indices) const override {
        for (const uint32_t index : indices) prefetch(functions_[index]);
        for (const uint32_t index : indices) {
            prefetch(functions_[index]->memory);
            prefetch(functions_[index]->body.memory);
        }
        for (const uint32_t index : indices) {
            const Function& function = *functions_[index];
            for (const Parameter& parameter : function.parameters) prefetch(parameter.type);
            for (const Static* target : function.body.references) prefetch_as_function(target);
        }
        for (const uint32_t index : indices) {
            for (Static* target : functions_[index]->body.references) {
                const Function* callee = as_function(target);
                if (!callee) continue;
                prefetch(callee->type);
                prefetch(callee->parameters);
            }
        }
    }

    TypeDescription describe(DebugType type) const override {
        return describe_for_debugger(type, names_);
    }

private:
    struct alignas(64) OwnCacheLines {
        lower::Scratch memory;
    };

    std::span<Function* const> functions_;
    Runtime runtime_;
    const Interner& names_;
    mutable std::vector<OwnCacheLines> scratch_;
};

}  // namespace

std::unique_ptr<ir::FunctionSource> make_function_source(std::span<Function* const> functions,
                                                         const Runtime& runtime,
                                                         const Interner& names,
                                                         unsigned worker_count) {
    return std::make_unique<Source>(functions, runtime, names, worker_count);
}

}  // namespace bc::frontend
