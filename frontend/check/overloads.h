// Choosing among functions of one name.
#pragma once

#include <span>

#include "frontend/check/arguments.h"

namespace bc::frontend {

// By BL's ranking, under which a mismatch loses points but does not disqualify.
Function& choose_overload(Context& context, const Group& group, std::span<const Argument> arguments,
                          Offset at);

// Whether a call with these arguments would be sound.
bool accepts(Context& context, Function& function, std::span<const Argument> arguments, Offset at);

// An adjusted receiver is the first argument, given one `&` or `@` if the chosen function needs it.
enum class Receiver : bool { none, adjusted };

// These two rank only those that accept all the arguments, or just the receiver. They give null if
// there is none.
Function* choose_acceptable(Context& context, std::span<Function* const> functions,
                            std::span<Argument> arguments, Receiver receiver, Offset at);
Function* choose_method(Context& context, std::span<Function* const> functions,
                        std::span<Argument> arguments, Offset at);

}  // namespace bc::frontend
