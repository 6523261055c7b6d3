// From a source file to its syntax tree. Nothing outside this folder knows how BL is spelled.
#pragma once

#include <string_view>
#include <vector>

#include "frontend/source/diagnostics.h"
#include "frontend/syntax/nodes.h"
#include "frontend/syntax/token.h"

namespace bc::frontend::syntax {

// What one thread keeps from file to file. The files must outlive it.
struct ParserMemory {
    explicit ParserMemory(Interner& interner) : names(interner) {}

    NameCache names;
    std::vector<Token> tokens;
    Tree tree;
};

struct ParseOptions {
    // Prefix `-` and `+` take in a whole sum, as in blc.
    bool blc_readings = false;
};

// The interner must have been made from `known_names`. After an error the tree is incomplete.
Tree parse(const SourceFile& file, ParseOptions options, ParserMemory& memory,
           Diagnostics& diagnostics);

// For messages.
std::string_view spelling_of(BinaryOp op);
std::string_view spelling_of(UnaryOp op);
std::string_view spelling_of(Builtin builtin);

// The name under which an operator is declared; none if it cannot be overloaded.
Name operator_name(BinaryOp op);
Name operator_name(UnaryOp op);
Name assigning_operator_name(BinaryOp op);

// The names that a file, which has been parsed, uses other than to declare something or after a
// dot.
std::vector<Name> sorted_mentions(const SourceFile& file, NameCache& names);

}  // namespace bc::frontend::syntax
