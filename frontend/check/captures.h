// Code that runs apart from the function whose variables it uses: closures and `#parallel` bodies.
// It is a function of its own, and is handed a struct with a copy of, or a pointer to, each of
// them.
#pragma once

#include <tsl/robin_map.h>

#include <vector>

#include "frontend/check/records.h"

namespace bc::frontend {

// A closure is a pointer to its code, and then one to its captures.
constexpr uint64_t closure_captures_offset = 8;

enum class CaptureMode : bool { copy, reference };

struct Environment {
    Context& outer;
    Local* pointer = nullptr;  // The inner function's parameter.
    // For a variable that the body names without having listed it.
    CaptureMode implicit_mode = CaptureMode::reference;

    Layout layout = Layout();
    std::vector<Member> members = {};
    std::vector<Part> parts = {};
    tsl::robin_map<const Expr*, Expr*> seen_as = {};
};

// Gives what the inner function sees of a variable of the outer one.
Expr* capture(const Context& inner, Environment& environment, Expr* variable, CaptureMode mode,
              Offset at);
// For a variable of `owner` that is named inside a `#parallel` body. Null if it is out of reach.
Expr* capture_variable(const Context& context, Expr* variable, const Function* owner, Offset at);
// The struct, as the outer function builds it.
Expr* build_captures(const Environment& environment);

Expr* check_closure(Context& context, const syntax::Function& node);
// The type of a closure's code.
const FunctionType* with_captures_parameter(const Context& context, const FunctionType& declared);

}  // namespace bc::frontend
