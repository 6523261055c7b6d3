// Splits a source file into tokens.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/literals.h"
#include "frontend/syntax/token.h"

namespace bc::frontend::syntax {

// What some kinds of token stand for.
struct Literals {
    std::vector<NumberValue> numbers;
    std::vector<std::string> strings;
    std::vector<LexicalError> errors;  // At most one for each line.
};

// Enough `end` tokens close the list for the parser to look ahead freely.
constexpr size_t end_token_count = 4;

// Replaces `tokens`. The text is padded as a SourceFile's is.
Literals tokenize(std::string_view text, NameCache& names, std::vector<Token>& tokens);

}  // namespace bc::frontend::syntax
