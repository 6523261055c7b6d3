// Prints a declaration afresh, without bodies, as the documentation shows it.
#pragma once

#include <string>
#include <string_view>

#include "frontend/syntax/parse.h"

namespace bc::frontend::doc {

class Outline {
public:
    // `memory` still holds the file's tokens, by which literals keep their spelling.
    Outline(const SourceFile& file, const syntax::Tree& tree, const syntax::ParserMemory& memory)
        : file_(file), tree_(tree), memory_(memory) {}

    // A declaration may have several names; `index` picks one.
    std::string declaration(const syntax::Declaration& node, size_t index) const;
    syntax::NodeId value_of(const syntax::Declaration& node, size_t index) const;
    std::string_view name(Name name) const;

private:
    std::string expression(syntax::NodeId id) const;
    std::string operand(syntax::NodeId id) const;
    std::string list(syntax::Nodes nodes) const;
    std::string_view token_at(uint32_t offset) const;

    std::string derived_type(const syntax::DerivedType& node) const;
    std::string signature(const syntax::FunctionType& node) const;
    std::string parameter(const syntax::Parameter& node) const;
    std::string function(const syntax::Function& node) const;
    std::string field(const syntax::Field& node) const;
    std::string record(const syntax::Record& node) const;
    std::string enumeration(const syntax::Enumeration& node) const;
    std::string group(syntax::Nodes members) const;
    syntax::NodeId private_function(syntax::NodeId member) const;

    const SourceFile& file_;
    const syntax::Tree& tree_;
    const syntax::ParserMemory& memory_;
};

}  // namespace bc::frontend::doc
