// Reads options as they are written for ld, ld64, link.exe or a C compiler that passes them on.
#include <fmt/core.h>

#include <optional>

#include "linker/linker.h"
#include "linker/words.h"
#include "support/error.h"
#include "support/files.h"

namespace bc::linker {
namespace {

// These ask for what we always do, or make no difference to what the program does.
constexpr std::string_view harmless =
    "-pthread -pie -fPIC -m64 -g -O1 -O2 -( -) -start-group -end-group -as-needed -no-as-needed "
    "-gc-sections -dead_strip -eh-frame-hdr -build-id -enable-new-dtags -hash-style=gnu "
    "-allow-shlib-undefined -static-libgcc";
constexpr std::string_view harmless_on_windows =
    "/nologo /debug /incremental:no /subsystem:console /opt:ref /opt:icf /machine:x64";
constexpr std::string_view harmless_keywords = "now lazy relro noexecstack origin";

// Splits at spaces outside quotes, and "-Wl,a,b" at its commas.
std::vector<std::string> split_words(std::string_view flags) {
    std::vector<std::string> words(1);
    bool passed_on = false;
    char quote = 0;
    for (const char letter : flags) {
        const bool space = letter == ' ' || letter == '\t' || letter == '\n' || letter == '\r';
        if (letter == quote || (!quote && (letter == '"' || letter == '\''))) {
            quote = quote ? '\0' : letter;
        } else if (!quote && letter == ',' && words.back() == "-Wl") {
            words.back().clear();
            passed_on = true;
        } else if (!quote && (space || (passed_on && letter == ','))) {
            passed_on = passed_on && !space;
            words.emplace_back();
        } else {
            words.back() += letter;
        }
    }
    if (quote) throw Error(fmt::format("The linker options '{}' have an unclosed quote.", flags));
    std::erase_if(words,
                  [](const std::string& word) { return word.empty() || word == "-Xlinker"; });
    return words;
}

class FlagReader {
public:
    FlagReader(std::string_view flags, Options& options)
        : words_(split_words(flags)), options_(options) {}

    void read() {
        while (next_ < words_.size()) {
            const std::string& word = words_[next_++];
            flag_ = std::string_view(word).substr(word.starts_with("--"));
            if (read_switch() || read_setting() || read_windows_flag()) continue;
            if (word.starts_with('-') || is_windows_flag()) {
                throw Error(fmt::format("The linker option '{}' is not supported.", word));
            }
            add_file(word);
        }
    }

private:
    // The value of "-name value" or "-name=value", or of "-Xvalue" for a name of one letter.
    std::optional<std::string> value_of(std::string_view name) {
        if (!flag_.starts_with(name)) return std::nullopt;
        const std::string_view rest = flag_.substr(name.size());
        if (rest.starts_with('=')) return std::string(rest.substr(1));
        if (!rest.empty())
            return name.size() == 2 ? std::optional(std::string(rest)) : std::nullopt;
        if (next_ == words_.size()) {
            throw Error(fmt::format("The linker option '{}' needs a value.", name));
        }
        return words_[next_++];
    }

    bool append_value(std::string_view name, std::vector<std::string>& list) {
        const auto value = value_of(name);
        if (value) list.push_back(*value);
        return value.has_value();
    }

    bool read_switch() {
        if (flag_ == "-s" || flag_ == "-strip-all") {
            options_.strip = true;
        } else if (flag_ == "-E" || flag_ == "-export-dynamic" || flag_ == "-rdynamic") {
            options_.export_everything = true;
        } else if (flag_ == "-static" && options_.kind == OutputKind::executable) {
            options_.kind = OutputKind::static_executable;
        } else if (flag_ == "-no-undefined") {
            options_.no_undefined = true;
        } else if (flag_ == "-mwindows") {
            options_.windowed = true;
        } else if (flag_ == "-Bstatic" || flag_ == "-Bdynamic") {
            archives_only_ = flag_ == "-Bstatic";
        } else if (flag_ == "-whole-archive" || flag_ == "-no-whole-archive") {
            whole_ = flag_ == "-whole-archive";
        } else {
            return has_word(harmless, flag_);
        }
        return true;
    }

    bool read_setting() {
        if (append_value("-rpath", options_.run_paths) || append_value("-R", options_.run_paths) ||
            append_value("-library-path", options_.library_folders) ||
            append_value("-L", options_.library_folders) ||
            append_value("-framework", options_.frameworks) ||
            append_value("-F", options_.framework_folders) ||
            append_value("-force_load", options_.whole_archives) || value_of("-rpath-link")) {
            return true;
        }
        for (const std::string_view name : {"-soname", "-install_name"}) {
            if (const auto soname = value_of(name)) {
                options_.soname = *soname;
                return true;
            }
        }
        for (const std::string_view name : {"-library", "-l"}) {
            if (const auto library = value_of(name)) {
                add_library(*library);
                return true;
            }
        }
        const auto keyword = value_of("-z");
        if (keyword) read_keyword(*keyword);
        return keyword.has_value();
    }

    void read_keyword(std::string_view keyword) {
        if (keyword == "defs") {
            options_.no_undefined = true;
        } else if (!has_word(harmless_keywords, keyword)) {
            throw Error(fmt::format("The linker option '-z {}' is not supported.", keyword));
        }
    }

    // A path that starts with a slash has another one, or a dot, before any colon.
    bool is_windows_flag() const {
        const std::string_view name = flag_.substr(0, flag_.find(':'));
        return options_.target.system == System::windows && name.starts_with('/') &&
               name.find_first_of("/.", 1) == std::string_view::npos;
    }

    bool read_windows_flag() {
        if (!is_windows_flag()) return false;
        const std::string lower = lower_case(flag_);
        if (lower.starts_with("/libpath:")) {
            options_.library_folders.emplace_back(flag_.substr(flag_.find(':') + 1));
        } else if (lower == "/subsystem:windows") {
            options_.windowed = true;
        } else {
            return has_word(harmless_on_windows, lower);
        }
        return true;
    }

    void add_library(const std::string& name) {
        if (whole_) {
            options_.whole_archives.push_back("-l" + name);
        } else {
            const bool archive = archives_only_ && !name.starts_with(':');
            options_.libraries.push_back(archive ? fmt::format(":lib{}.a", name) : name);
        }
    }

    void add_file(const std::string& path) {
        // link.exe seeks a bare "user32.lib" in the working folder, and then as ld does -luser32.
        if (path.ends_with(".lib") && path.find('/') == std::string::npos && !is_file(path)) {
            add_library(path.substr(0, path.size() - 4));
        } else {
            (whole_ ? options_.whole_archives : options_.files).push_back(path);
        }
    }

    std::vector<std::string> words_;
    Options& options_;
    size_t next_ = 0;
    std::string_view flag_;  // With one dash, if it had two.
    bool archives_only_ = false;
    bool whole_ = false;
};

}  // namespace

void apply_linker_flags(std::string_view flags, Options& options) {
    FlagReader(flags, options).read();
}

}  // namespace bc::linker
