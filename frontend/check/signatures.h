// Function types: parameters, defaults and results.
#pragma once

#include <span>

#include "frontend/check/context.h"

namespace bc::frontend {

// For a type that is written by itself. It may be a closure's.
const Type* check_function_type(Context& context, const syntax::FunctionType& node);
const Type* check_group_type(Context& context, const syntax::GroupType& node);

// What can be told of a signature without knowing its types.
void check_signature_form(const Context& context, const syntax::FunctionType& node);

// The parameters that exist at run time, and the result if one is written.
struct CheckedSignature {
    std::span<const Parameter> parameters;
    const Type* result;
};
CheckedSignature check_signature(Context& context, const syntax::FunctionType& node);
// All those of a generic function, with types where they are fixed.
std::span<const Parameter> check_generic_parameters(Context& context,
                                                    const syntax::FunctionType& node);

// It equals no other, which spares a search of the table that all threads share.
FunctionType* make_unique_function_type(const Context& context,
                                        std::span<const Parameter> parameters, const Type* result);
const FunctionType* make_function_type(const Context& context,
                                       std::span<const Parameter> parameters, const Type* result,
                                       bool is_c_variadic = false);
const Type* make_group_type(const Context& context, std::span<const Type* const> members);

}  // namespace bc::frontend
