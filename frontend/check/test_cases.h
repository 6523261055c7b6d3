// `TEST_CASES`, the list of the program's `#test` functions.
#pragma once

#include <span>

#include "frontend/check/context.h"

namespace bc::frontend {

// It is a constant unless some test is inside a function or a struct. Those are found only as the
// checking goes on, so then it is a global that `complete_test_cases` fills in.
Expr* test_cases(const Context& context, Offset at);
void complete_test_cases(const Context& context, std::span<Function* const> tests);

// By file, and then in the order of the source.
void sort_tests(std::span<Function*> tests);

}  // namespace bc::frontend
