// The bodies of functions.
#pragma once

#include <vector>

#include "frontend/check/context.h"

namespace bc::frontend {

// Changes nothing in the function, so that a thread may speculate on it.
Body check_body(const Context& context, Function& function);
// Checks it now, unless that has been done. `at` is where it is needed.
void require_body(const Context& context, Function& function, Offset at);

// Checks the body of a `=>` function that has no written result, and gives the result's type.
const Type* check_short_body(const Context& context, Function& function);

// A body under construction, whether the user wrote it or the compiler makes it up.
class BodyBuilder {
public:
    // `result` is null where the body decides it.
    BodyBuilder(const Context& around, Function& function, const Type* result);
    BodyBuilder(const BodyBuilder&) = delete;
    BodyBuilder& operator=(const BodyBuilder&) = delete;

    Local* add_parameter(const Type* type);
    // Those of `written`, under their names.
    void add_named_parameters(const Function& written);
    // The statements, or the expression, of the function's syntax.
    void add_written_body(const syntax::Function& node);
    Body finish(Offset end);

    FunctionState state;
    Context context;
    StmtList statements;
    std::vector<Local*> parameters;

private:
    const std::byte* start_;  // In the worker's arena.
};

// Gives each parameter of `written` its name, with the variable that `variable_for` supplies.
void name_parameters(Context& context, const Function& written,
                     FunctionRef<Local*(const Type*)> variable_for);

}  // namespace bc::frontend
