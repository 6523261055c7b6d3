// Generators. The function that the program calls only fills a frame on the heap with the
// arguments. The written body becomes a second function, which keeps all its variables in that
// frame, and runs from one `yield` to the next each time that the library's `Generator` calls it.
#pragma once

#include <vector>

#include "frontend/check/context.h"

namespace bc::frontend {

struct GeneratorState {
    const Type* element = nullptr;
    Expr* frame = nullptr;   // The library's header of it.
    Expr* output = nullptr;  // Where a yielded value goes.
    std::vector<Local*> locals = {};
    uint32_t suspension_count = 0;
};

inline uint32_t suspensions_so_far(const FunctionState& state) {
    return state.generator ? state.generator->suspension_count : 0;
}

// `Generator(element)`.
const Type* generator_type(Context& context, const Type* element, Offset at);

Body check_generator(const Context& context, Function& function);
Stmt* check_yield(Context& context, const syntax::Yield& node);
Stmt* check_generator_return(Context& context, const syntax::Return& node);

}  // namespace bc::frontend
