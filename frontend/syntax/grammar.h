// The productions that one part of the grammar needs from another. A `try_` function gives nothing,
// and reads nothing, if its construct does not start at the cursor.
#pragma once

#include <string_view>

#include "frontend/syntax/parser.h"

namespace bc::frontend::syntax {

// expressions.cpp
NodeId try_expression(Parser& parser);
NodeId expect_expression(Parser& parser, ErrorCode code, std::string_view wanted);
NodeId expect_expression_or_range(Parser& parser, ErrorCode code, std::string_view wanted);
Nodes parse_arguments(Parser& parser);
Text expect_text(Parser& parser, ErrorCode code, std::string_view wanted);

// types.cpp
NodeId try_type(Parser& parser);
NodeId expect_type(Parser& parser);
NodeId parse_derived_type(Parser& parser);
NodeId parse_record(Parser& parser);
NodeId parse_enumeration(Parser& parser);

// functions.cpp
NodeId parse_function_type(Parser& parser);
NodeId parse_function_or_group(Parser& parser);

// statements.cpp
NodeId parse_block(Parser& parser);
NodeId expect_inline_statement(Parser& parser, std::string_view after);

// declarations.cpp
bool at_declaration(const Parser& parser);
NodeId parse_declaration(Parser& parser);
// Whether the declaration just read needs no `;` in a file or a struct.
bool ends_itself(const Parser& parser, NodeId declaration);
// `enum { ... }` as an item: a declaration without a name.
NodeId parse_nameless_enumeration(Parser& parser);
// `parse_item` gives nothing for an item that leaves no node.
using ItemParser = NodeId (*)(Parser&);
NodeId parse_when(Parser& parser, ItemParser parse_item);
// The items up to a `}` or the end of the file, recovering after each that has an error.
Nodes parse_items(Parser& parser, ItemParser parse_item);

// attributes.cpp
struct Attributes {
    AttributeSet set;
    Text link_name;
    Text obsolete_text;
    NodeId enable_if;
    NodeId where;
    NodeId base;
    NodeId packing;
    NodeId tag;
};
Attributes parse_attributes(Parser& parser, AttributeSet allowed);
[[noreturn]] void reject_directive(Parser& parser);

// operators.cpp
bool at_operator_name(const Parser& parser);
Binding parse_operator_name(Parser& parser);

}  // namespace bc::frontend::syntax
