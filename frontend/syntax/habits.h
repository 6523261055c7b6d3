// Recognizes the forms of other languages at a syntax error, and gives BL's.
#pragma once

#include <string>

#include "frontend/syntax/parser.h"

namespace bc::frontend::syntax {

// To be appended to the message about the parser's next token. Mostly it is empty.
std::string advice_for_habit(const Parser& parser);

}  // namespace bc::frontend::syntax
