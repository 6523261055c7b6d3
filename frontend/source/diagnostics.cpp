#include "frontend/source/diagnostics.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <tuple>

#include "frontend/source/characters.h"
#include "support/files.h"

namespace bc::frontend {
namespace {

constexpr std::string_view red = "\033[31m";
constexpr std::string_view yellow = "\033[33m";
constexpr std::string_view blue = "\033[34m";

// Generated code has lines of any length: only this much is shown to each side of the caret.
constexpr size_t excerpt_reach = 160;

std::string painted(std::string_view text, std::string_view color, DiagnosticStyle style) {
    return style.color ? fmt::format("{}{}\033[0m", color, text) : std::string(text);
}

// One `mark` for each cell that `text` fills. Tabs are kept, so that what follows lines up.
std::string under(std::string_view text, char mark) {
    std::string marks;
    for (; !text.empty(); text.remove_prefix(character_size(text))) {
        marks.append(cells_of(text), text[0] == '\t' ? '\t' : mark);
    }
    return marks;
}

// The word, quoted text or single character that `rest` starts with.
std::string_view marked_part(std::string_view rest) {
    if (rest.empty() || rest[0] == '\t') return " ";
    size_t size = character_size(rest);
    const auto in_word = [](unsigned char byte) { return std::isalnum(byte) || byte == '_'; };
    if (rest[0] == '"' || rest[0] == '\'') {
        while (size < rest.size() && rest[size] != rest[0]) size += rest[size] == '\\' ? 2 : 1;
        return rest.substr(0, size + 1);
    }
    if (in_word(rest[0]) || rest[0] == '#') {
        while (size < rest.size() && in_word(rest[size])) ++size;
    }
    return rest.substr(0, size);
}

struct Position {
    uint32_t line;
    size_t byte;  // Within the line.
    size_t column;
};

Position position_of(Location location) {
    const uint32_t line = location.file->line_at(location.offset);
    const std::string_view text = location.file->line_text(line);
    const size_t byte =
        std::min<size_t>(location.offset - location.file->line_start(line), text.size());
    return {line, byte, count_characters(text.substr(0, byte)) + 1};
}

std::string excerpt(const SourceFile& file, Position at, std::string_view color,
                    DiagnosticStyle style) {
    const size_t width = std::to_string(at.line).size() + 3;
    const auto neighbour = [&](uint32_t line) -> std::string {
        if (line == 0 || line > file.line_count() || file.line_text(line).empty()) return "";
        return fmt::format("{:>{}} | {}\n", line, width,
                           file.line_text(line).substr(0, excerpt_reach));
    };
    const size_t lead = std::min(at.byte, excerpt_reach);
    const std::string_view text =
        file.line_text(at.line).substr(at.byte - lead, lead + excerpt_reach);
    const std::string carets = painted(under(marked_part(text.substr(lead)), '^'), color, style);
    return fmt::format("{}>{:>{}} | {}\n{:{}} | {}{}\n{}\n", neighbour(at.line - 1), at.line,
                       width - 1, text, "", width, under(text.substr(0, lead), ' '), carets,
                       neighbour(at.line + 1));
}

std::string message(Location location, std::string_view label, std::string_view text,
                    std::string_view color, DiagnosticStyle style) {
    const std::string head = label.empty() ? "" : painted(label, color, style) + " ";
    if (!location.file) return fmt::format("{}{}\n", head, text);
    const std::string_view path = location.file->path();
    const Position at = position_of(location);
    return fmt::format("{}:{}:{}: {}{}\n{}", style.full_paths ? path : file_name_of(path), at.line,
                       at.column, head, text, excerpt(*location.file, at, color, style));
}

std::string json_string(std::string_view text) {
    std::string quoted = "\"";
    while (!text.empty()) {
        const auto byte = static_cast<unsigned char>(text[0]);
        const size_t size = character_size(text);
        if (byte == '"' || byte == '\\') quoted += '\\';
        const bool is_plain = size > 1 || (byte >= 0x20 && byte < 0x80);
        quoted += is_plain ? std::string(text.substr(0, size)) : fmt::format("\\u{:04x}", byte);
        text.remove_prefix(size);
    }
    return quoted + '"';
}

std::string json_fields(Location location, std::string_view text) {
    std::string fields = "\"message\":" + json_string(text);
    if (!location.file) return fields;
    const Position at = position_of(location);
    return fmt::format(R"("file":{},"line":{},"column":{},{})", json_string(location.file->path()),
                       at.line, at.column, fields);
}

}  // namespace

int exit_status(std::span<const Diagnostic> diagnostics) {
    ErrorCode highest = ErrorCode::none;
    for (const Diagnostic& diagnostic : diagnostics) highest = std::max(highest, diagnostic.code);
    return static_cast<int>(highest);
}

void put_in_order(Diagnostics& diagnostics) {
    const auto key = [](const Diagnostic& diagnostic) {
        const auto [file, offset] = diagnostic.location;
        return std::tuple(!file, file ? std::string_view(file->path()) : "", offset,
                          std::string_view(diagnostic.text));
    };
    std::stable_sort(diagnostics.begin(), diagnostics.end(),
                     [&](const Diagnostic& a, const Diagnostic& b) { return key(a) < key(b); });
    const auto repeats = [&](const Diagnostic& a, const Diagnostic& b) { return key(a) == key(b); };
    diagnostics.erase(std::unique(diagnostics.begin(), diagnostics.end(), repeats),
                      diagnostics.end());
}

std::string render(const Diagnostic& diagnostic, DiagnosticStyle style) {
    const bool is_error = diagnostic.is_error();
    const std::string label =
        is_error ? fmt::format("error({:04}):", static_cast<int>(diagnostic.code)) : "warning:";
    std::string text =
        message(diagnostic.location, label, diagnostic.text, is_error ? red : yellow, style);
    for (const Note& note : diagnostic.notes)
        text += message(note.location, "", note.text, blue, style);
    return text;
}

std::string render_json(const Diagnostic& diagnostic) {
    std::string notes;
    for (const Note& note : diagnostic.notes) {
        notes += fmt::format("{}{{{}}}", notes.empty() ? "" : ",",
                             json_fields(note.location, note.text));
    }
    return fmt::format(R"({{"severity":"{}","code":{},{},"notes":[{}]}})"
                       "\n",
                       diagnostic.is_error() ? "error" : "warning",
                       static_cast<int>(diagnostic.code),
                       json_fields(diagnostic.location, diagnostic.text), notes);
}

}  // namespace bc::frontend
