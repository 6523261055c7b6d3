// A missing brace or quote is noticed far from where it is missing, and what follows reads as
// nonsense. The layout of the text usually shows the place.
#pragma once

#include <span>

#include "frontend/source/diagnostics.h"
#include "frontend/syntax/token.h"

namespace bc::frontend::syntax {

// `errors` are those of one file. If its layout shows such a place, the first error after it gets a
// note there, and the later ones are dropped.
void explain_by_layout(const SourceFile& file, std::span<const Token> tokens, Diagnostics& errors);

}  // namespace bc::frontend::syntax
