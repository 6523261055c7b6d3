#include "frontend/doc/outline.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

namespace bc::frontend::doc {
namespace {

using namespace syntax;
using fmt::format;

constexpr std::string_view left_out = "...";

// One entry to a line, indented, between braces.
std::string block(const std::vector<std::string>& entries) {
    if (entries.empty()) return "{}";
    std::string text = "{\n";
    for (const std::string& entry : entries) {
        text += "    ";
        for (const char c : entry) text += c == '\n' ? "\n    " : std::string(1, c);
        text += ";\n";
    }
    return text + "}";
}

void append_item(std::string& list, const std::string& item) {
    if (!list.empty()) list += ", ";
    list += item;
}

}  // namespace

std::string Outline::declaration(const Declaration& node, size_t index) const {
    std::string text(name(tree_[node.names][index].name));
    const NodeId value = value_of(node, index);
    const char* binder = node.is_mutable ? "=" : ":";
    if (node.type) text += format(": {}", expression(node.type));
    if (value) text += format("{}{} {}", node.type ? " " : " :", binder, expression(value));
    return text;
}

NodeId Outline::value_of(const Declaration& node, size_t index) const {
    const std::span<const NodeId> values = tree_[node.values];
    return values.empty() ? NodeId() : values[std::min(index, values.size() - 1)];
}

std::string_view Outline::name(Name name) const {
    return name ? memory_.names.interner().text(name) : "";
}

std::string Outline::expression(NodeId id) const {
    if (!id) return {};
    switch (tree_[id].kind) {
        case Kind::identifier: return std::string(name(tree_.get<Identifier>(id).name));
        case Kind::number:
        case Kind::string:
        case Kind::boolean:
        case Kind::null:
        case Kind::test_cases:
        case Kind::call_location: return std::string(token_at(tree_[id].offset));
        case Kind::import: return format("#import \"{}\"", tree_.text(tree_.get<Import>(id).path));
        case Kind::polymorph: return format("?{}", name(tree_.get<Polymorph>(id).name));
        case Kind::derived_type: return derived_type(tree_.get<DerivedType>(id));
        case Kind::function_type: return signature(tree_.get<FunctionType>(id));
        case Kind::function: return function(tree_.get<Function>(id));
        case Kind::group: return group(tree_.get<Group>(id).members);
        case Kind::group_type: return group(tree_.get<GroupType>(id).members);
        case Kind::record: return record(tree_.get<Record>(id));
        case Kind::field: return field(tree_.get<Field>(id));
        case Kind::declaration: return declaration(tree_.get<Declaration>(id), 0);
        case Kind::enumeration: return enumeration(tree_.get<Enumeration>(id));
        default: break;
    }
    if (const auto* node = tree_.get_if<Unary>(id)) {
        const bool is_word = node->op == UnaryOp::auto_ || node->op == UnaryOp::run;
        return format("{}{}{}", spelling_of(node->op), is_word ? " " : "", operand(node->operand));
    }
    if (const auto* node = tree_.get_if<Binary>(id)) {
        return format("{} {} {}", operand(node->left), spelling_of(node->op), operand(node->right));
    }
    if (const auto* node = tree_.get_if<Cast>(id)) {
        return format("cast({}) {}", expression(node->type), operand(node->operand));
    }
    if (const auto* node = tree_.get_if<Member>(id)) {
        return format("{}.{}", operand(node->base), name(node->name));
    }
    if (const auto* node = tree_.get_if<Call>(id)) {
        return format("{}({})", operand(node->callee), list(node->arguments));
    }
    if (const auto* node = tree_.get_if<BuiltinCall>(id)) {
        return format("{}({})", spelling_of(node->builtin), list(node->arguments));
    }
    if (const auto* node = tree_.get_if<Compound>(id)) {
        return format("{}.{{{}}}", expression(node->type), node->values.empty() ? "" : left_out);
    }
    return std::string(left_out);
}

std::string Outline::operand(NodeId id) const {
    return tree_.is(id, Kind::binary) ? format("({})", expression(id)) : expression(id);
}

std::string Outline::list(Nodes nodes) const {
    std::string text;
    for (const NodeId node : tree_[nodes]) append_item(text, expression(node));
    return text;
}

std::string_view Outline::token_at(uint32_t offset) const {
    const auto token = std::partition_point(memory_.tokens.begin(), memory_.tokens.end(),
                                            [&](const Token& t) { return t.offset < offset; });
    return file_.text().substr(token->offset, token->size);
}

std::string Outline::derived_type(const DerivedType& node) const {
    const std::string element = expression(node.element);
    switch (node.derivation) {
        case Derivation::pointer: return "*" + element;
        case Derivation::many_pointer: return "[*]" + element;
        case Derivation::slice: return "[]" + element;
        case Derivation::dynamic_array: return "[..]" + element;
        case Derivation::variadic: return "..." + element;
        case Derivation::array: break;
    }
    return format("[{}]{}", node.length ? expression(node.length) : "_", element);
}

std::string Outline::signature(const FunctionType& node) const {
    std::string parameters;
    for (const Parameter& each : tree_[node.parameters]) append_item(parameters, parameter(each));
    return format("fn {}({}){}{}", node.is_closure ? "[..] " : "", parameters,
                  node.result ? " " : "", expression(node.result));
}

std::string Outline::parameter(const Parameter& node) const {
    std::string text(name(node.binding.name));
    if (node.type) text += format("{}{}", text.empty() ? "" : ": ", expression(node.type));
    if (node.default_value) {
        text += format(" {} {}", node.type ? "=" : "::", expression(node.default_value));
    }
    return node.attributes.has(Attribute::comptime) ? text + " #comptime" : text;
}

std::string Outline::function(const Function& node) const {
    std::string text = expression(node.signature);
    if (node.attributes.has(Attribute::extern_)) text += " #extern";
    if (node.attributes.has(Attribute::inline_)) text += " #inline";
    if (node.attributes.has(Attribute::comptime)) text += " #comptime";
    if (node.attributes.has(Attribute::generator)) text += " #generator";
    if (node.attributes.has(Attribute::virtual_)) text += " #virtual";
    return node.where ? format("{} #where {}", text, expression(node.where)) : text;
}

std::string Outline::field(const Field& node) const {
    std::string text =
        format("{}{}{}", name(node.name), node.name ? ": " : "", expression(node.type));
    return node.default_value ? format("{} = {}", text, expression(node.default_value)) : text;
}

std::string Outline::record(const Record& node) const {
    if (node.form == RecordForm::results) return format("({})", list(node.items));
    std::vector<std::string> entries;
    for (const NodeId item : tree_[node.items]) {
        if (!tree_.is(item, Kind::using_)) entries.push_back(expression(item));
    }
    return format("{} {}{}", node.form == RecordForm::union_ ? "union" : "struct",
                  node.base ? format("#base {} ", expression(node.base)) : "", block(entries));
}

std::string Outline::enumeration(const Enumeration& node) const {
    std::vector<std::string> entries;
    for (const Variant& variant : tree_[node.variants]) {
        entries.push_back(format("{}{}{}", name(variant.binding.name), variant.value ? " = " : "",
                                 expression(variant.value)));
    }
    return format("enum {}{}{}{}", expression(node.base), node.base ? " " : "",
                  node.attributes.has(Attribute::flags) ? "#flags " : "", block(entries));
}

std::string Outline::group(Nodes members) const {
    std::vector<std::string> entries;
    for (const NodeId member : tree_[members]) {
        const NodeId hidden = private_function(member);
        entries.push_back(expression(hidden ? hidden : member));
    }
    return "fn " + block(entries);
}

// A name that the page does not explain would tell the reader nothing, so its signature is shown.
NodeId Outline::private_function(NodeId member) const {
    const auto* identifier = tree_.get_if<Identifier>(member);
    if (!identifier) return {};
    bool is_public = true;
    for (const NodeId item : tree_[tree_.items]) {
        if (const auto* change = tree_.get_if<VisibilityChange>(item)) {
            is_public = change->visibility == Visibility::public_;
        }
        const auto* node = tree_.get_if<Declaration>(item);
        if (!node || is_public || tree_[node->names].front().name != identifier->name) continue;
        if (tree_.is(value_of(*node, 0), Kind::function)) return value_of(*node, 0);
    }
    return {};
}

}  // namespace bc::frontend::doc
