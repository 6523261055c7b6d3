#include "frontend/modules/manifest.h"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <utility>

#include "frontend/source/characters.h"

namespace bc::frontend {
namespace {

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string text_of(const YAML::Node& value) {
    if (value.IsNull()) return "";
    if (!value.IsScalar()) throw YAML::Exception(value.Mark(), "expected text here");
    return value.Scalar();
}

void append_parts(const std::string& text, std::vector<std::string>& items) {
    for (size_t start = 0; start < text.size();) {
        const size_t end = std::min(text.find_first_of(",;", start), text.size());
        const std::string_view item = trimmed(std::string_view(text).substr(start, end - start));
        if (!item.empty()) items.emplace_back(item);
        start = end + 1;
    }
}

// A list is one string with commas or semicolons, or a YAML sequence of such strings.
void append_items(const YAML::Node& value, std::vector<std::string>& items) {
    if (!value.IsSequence()) return append_parts(text_of(value), items);
    for (const YAML::Node& element : value) append_parts(text_of(element), items);
}

void apply_keys(const YAML::Node& section, Manifest& manifest) {
    if (!section.IsMap() && !section.IsNull()) {
        throw YAML::Exception(section.Mark(),
                              "expected keys and values, such as 'src: \"main.bl\"'");
    }
    LinkRequests& link = manifest.link;
    for (const auto& entry : section) {
        const std::string& key = entry.first.Scalar();
        if (key == "src") append_items(entry.second, manifest.sources);
        if (key == "link" || key == "link_runtime")
            append_items(entry.second, link.run_time_libraries);
        if (key == "link" || key == "link_comptime")
            append_items(entry.second, link.compile_time_libraries);
        if (key == "linker_lib_path") append_items(entry.second, link.library_folders);
        if (key == "linker_opt") link.linker_options.push_back(text_of(entry.second));
    }
}

Manifest interpret(const YAML::Node& root, Target target) {
    const auto names_target = [&](const std::string& triple) {
        return parse_triple(triple) == target;
    };
    Manifest manifest;
    apply_keys(root, manifest);
    // A target has several spellings, and a module that lists two means the same by both.
    bool has_section = false;
    for (const auto& entry : root) {
        if (entry.first.Scalar() == "supported") {
            std::vector<std::string> triples;
            append_items(entry.second, triples);
            manifest.supports_target = std::any_of(triples.begin(), triples.end(), names_target);
        } else if (names_target(entry.first.Scalar()) && !std::exchange(has_section, true)) {
            apply_keys(entry.second, manifest);
        }
    }
    return manifest;
}

// YAML would take a look-alike for part of a key or of a name, and the mistake would go unnoticed.
// Other places, such as the values of unknown keys, may hold any text.
std::optional<Diagnostic> find_look_alike(const SourceFile& file) {
    for (uint32_t number = 1; number <= file.line_count(); ++number) {
        const std::string_view line = trimmed(file.line_text(number));
        const size_t colon = line.find(':');
        const bool is_read =
            colon != std::string_view::npos &&
            (line.starts_with("src") || line.starts_with("link") || line.starts_with("supported"));
        const bool has_key = colon != std::string_view::npos && !line.starts_with('#');
        const std::string_view value = has_key ? line.substr(colon + 1) : line;
        for (const std::string_view start : {line, is_read ? trimmed(value) : value}) {
            if (std::optional<std::string> complaint = describe_look_alike(start)) {
                const auto offset = static_cast<uint32_t>(start.data() - file.text().data());
                return Diagnostic{ErrorCode::bad_manifest, {&file, offset}, std::move(*complaint)};
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<Manifest> read_manifest(const SourceFile& file, Target target,
                                      Diagnostics& diagnostics) {
    if (std::optional<Diagnostic> complaint = find_look_alike(file)) {
        diagnostics.push_back(std::move(*complaint));
        return std::nullopt;
    }
    try {
        return interpret(YAML::Load(std::string(file.text())), target);
    } catch (const YAML::Exception& error) {
        const auto offset = std::min<size_t>(std::max(error.mark.pos, 0), file.text().size());
        const Location place = {&file, static_cast<uint32_t>(offset)};
        const bool has_tab = file.line_text(file.line_at(place.offset)).starts_with('\t');
        diagnostics.push_back({ErrorCode::bad_manifest, place,
                               has_tab ? "YAML indents with spaces, not tabs" : error.msg});
        return std::nullopt;
    }
}

}  // namespace bc::frontend
