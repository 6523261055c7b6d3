#include "frontend/doc/page.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/doc/outline.h"
#include "frontend/syntax/names.h"
#include "frontend/syntax/parse.h"
#include "support/files.h"

namespace bc::frontend::doc {
namespace {

using namespace syntax;

std::string_view trimmed(std::string_view line) {
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (line.ends_with('\r')) line.remove_suffix(1);
    return line;
}

std::string_view after_marker(std::string_view comment) {
    comment.remove_prefix(3);
    if (comment.starts_with(' ')) comment.remove_prefix(1);
    return comment;
}

class Page {
public:
    Page(const SourceFile& file, const Tree& tree, const ParserMemory& memory)
        : file_(file), tree_(tree), tokens_(memory.tokens), outline_(file, tree, memory) {}

    std::string write() {
        write_introduction();
        write_items(tree_.items);
        return std::move(text_);
    }

private:
    void write_introduction() {
        for (uint32_t line = 1; line <= file_.line_count(); ++line) {
            const std::string_view text = trimmed(file_.line_text(line));
            if (text.starts_with("//!")) text_ += fmt::format("{}\n", after_marker(text));
        }
        if (text_.empty()) text_ = fmt::format("# {}\n", file_name_of(file_.path()));
    }

    void write_items(Nodes items) {
        for (const NodeId item : tree_[items]) {
            if (const auto* change = tree_.get_if<VisibilityChange>(item)) {
                is_public_ = change->visibility == Visibility::public_;
            } else if (const auto* when = tree_.get_if<When>(item)) {
                write_items(when->if_true);
                write_items(when->if_false);
            } else if (const auto* declaration = tree_.get_if<Declaration>(item)) {
                if (is_public_) write_declaration(*declaration);
            }
        }
    }

    void write_declaration(const Declaration& declaration) {
        for (size_t index = 0; index < declaration.names.size; ++index) {
            const std::string_view name = outline_.name(tree_[declaration.names][index].name);
            if (name.starts_with('_')) continue;
            const NodeId value = outline_.value_of(declaration, index);
            text_ += fmt::format("\n## {}\n\n", name);
            write_obsolete_warning(value);
            text_ += fmt::format("```bl\n{}\n```\n\n", outline_.declaration(declaration, index));
            const std::string comment = comment_above(declaration.offset, "\n");
            if (!comment.empty()) text_ += comment + "\n\n";
            write_parts(described_type(value));
            text_ += fmt::format("*File: {}*\n", file_name_of(file_.path()));
        }
    }

    void write_obsolete_warning(NodeId value) {
        const auto* function = tree_.get_if<Function>(value);
        if (!function || !function->attributes.has(Attribute::obsolete)) return;
        const std::string_view advice = tree_.text(function->obsolete_text);
        text_ += fmt::format("!!! warning\n\t{}\n\n", advice.empty() ? "Obsolete." : advice);
    }

    // A function that ends in `return struct { ... };` is documented by that struct's members.
    NodeId described_type(NodeId value) const {
        const auto* function = tree_.get_if<Function>(value);
        const auto* body = function ? tree_.get_if<Block>(function->body) : nullptr;
        if (!body || body->statements.empty()) return value;
        const auto* last = tree_.get_if<Return>(tree_[body->statements].back());
        return last && last->values.size == 1 ? tree_[last->values].front() : value;
    }

    void write_parts(NodeId value) {
        std::string list;
        const auto add = [&](Name name, uint32_t offset) {
            const std::string comment = comment_above(offset, " ");
            if (!comment.empty())
                list += fmt::format("* `{}` - {}\n", outline_.name(name), comment);
        };
        const auto* enumeration = tree_.get_if<Enumeration>(value);
        if (enumeration) {
            for (const Variant& variant : tree_[enumeration->variants]) {
                add(variant.binding.name, variant.binding.offset);
            }
        } else if (const auto* record = tree_.get_if<Record>(value)) {
            for (const NodeId item : tree_[record->items]) {
                if (const auto* field = tree_.get_if<Field>(item)) add(field->name, field->offset);
                if (const auto* inner = tree_.get_if<Declaration>(item)) {
                    add(tree_[inner->names].front().name, inner->offset);
                }
            }
        }
        if (list.empty()) return;
        text_ += fmt::format("### {}\n\n{}\n", enumeration ? "Variants" : "Members", list);
    }

    // The `///` lines between the token at `offset` and the one before it.
    std::string comment_above(uint32_t offset, std::string_view separator) const {
        const auto token = std::partition_point(tokens_.begin(), tokens_.end(),
                                                [&](const Token& t) { return t.offset < offset; });
        const uint32_t start = token == tokens_.begin() ? 0 : std::prev(token)->end();
        std::string comment;
        bool is_first = true;
        for (std::string_view gap = file_.text().substr(start, offset - start); !gap.empty();) {
            const size_t end = std::min(gap.find('\n'), gap.size() - 1);
            const std::string_view line = trimmed(gap.substr(0, end));
            gap.remove_prefix(end + 1);
            if (!line.starts_with("///")) continue;
            comment += fmt::format("{}{}", is_first ? "" : separator, after_marker(line));
            is_first = false;
        }
        return comment;
    }

    const SourceFile& file_;
    const Tree& tree_;
    std::span<const Token> tokens_;
    Outline outline_;
    std::string text_;
    bool is_public_ = true;
};

}  // namespace

std::string page_of(const SourceFile& file, Diagnostics& diagnostics) {
    Interner interner(known_names);
    ParserMemory memory(interner);
    const Tree tree = parse(file, {}, memory, diagnostics);
    if (exit_status(diagnostics) != 0) return {};
    return Page(file, tree, memory).write();
}

}  // namespace bc::frontend::doc
