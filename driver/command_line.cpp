#include "driver/command_line.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "driver/flags.h"
#include "driver/outputs.h"
#include "support/error.h"
#include "support/files.h"
#include "support/suggestion.h"

namespace bc::driver {
namespace {

struct Subcommand {
    std::string_view name;
    Command command;
    std::string_view operands;
    std::string_view help;
};

constexpr std::array subcommands = {
    Subcommand{"run", Command::run, "FILE [ARGUMENT...]", "Compile into memory and run"},
    Subcommand{"test", Command::test, "FILE...", "Run the #test functions"},
    Subcommand{"check", Command::check, "FILE...", "Report mistakes, and write nothing"},
    Subcommand{"build", Command::build, "[ARGUMENT...]", "Run ./build.bl"},
    Subcommand{"init", Command::init, "[NAME]", "Start a project in this folder"},
    Subcommand{"doc", Command::doc, "FILE...", "Write Markdown from the /// comments"},
    Subcommand{"help", Command::help, "", "Show this text"},
};

bool is_linker_input(std::string_view path) {
    constexpr std::array extensions = {".o", ".obj", ".a", ".lib", ".tbd"};
    if (path.ends_with(".bl")) return false;
    return is_shared_library(path) ||
           std::any_of(extensions.begin(), extensions.end(),
                       [&](const char* extension) { return path.ends_with(extension); });
}

[[noreturn]] void reject_flag(std::string_view name) {
    if (name.starts_with("-O") || name == "-g")
        throw Error(fmt::format(
            "Unknown option '{}'. Builds are for debugging, unless '--release' is given.", name));
    Suggestion suggestion(name);
    for (const FlagGroup& group : flag_groups()) {
        for (const Flag& flag : group.flags) {
            if (flag.refusal.empty() && flag.name.size() > 2) suggestion.consider(flag.name);
        }
    }
    const std::string advice = suggestion.best().empty()
                                   ? "'bc --help' lists the options."
                                   : fmt::format("Did you mean '{}'?", suggestion.best());
    throw Error(fmt::format("Unknown option '{}'. {}", name, advice));
}

// A word that starts with a dash, cut into the flag's name and the value attached to it.
struct FlagWord {
    explicit FlagWord(std::string_view word) {
        const bool is_joined =
            word.size() > 2 && (word[1] == 'l' || word[1] == 'L') && word[2] != '=';
        const size_t end = is_joined ? 2 : word.find('=');
        name = word.substr(0, end);
        if (end != std::string_view::npos) value = word.substr(is_joined ? end : end + 1);
    }

    std::string_view name;
    std::optional<std::string_view> value;
};

class Reader {
public:
    Reader(std::span<const std::string> words, Settings& settings)
        : rest_(words), settings_(settings) {}

    void read() {
        while (!rest_.empty()) {
            const std::string& word = rest_.front();
            const bool is_flag = !flags_have_ended_ && word.size() > 1 && word[0] == '-';
            if (is_flag && word == "--") {
                flags_have_ended_ = true;
                take();
            } else if (settings_.command == Command::build &&
                       !(is_flag && find_flag(FlagWord(word).name))) {
                pass_on_the_rest();
            } else if (is_flag) {
                read_flag(FlagWord(take()));
            } else {
                read_operand(take());
            }
        }
    }

private:
    const std::string& take() {
        const std::string& word = rest_.front();
        rest_ = rest_.subspan(1);
        return word;
    }

    void pass_on_the_rest() {
        settings_.arguments.assign(rest_.begin(), rest_.end());
        rest_ = {};
    }

    void read_flag(FlagWord word) {
        const Flag* flag = find_flag(word.name);
        if (!flag) reject_flag(word.name);
        if (!flag->refusal.empty()) {
            throw Error(fmt::format("'{}' belongs to blc. {}", flag->name, flag->refusal));
        }
        if (flag->setting) {
            if (word.value && word.value != "on" && word.value != "off") reject_value(*flag);
            settings_.*flag->setting = word.value != "off";
            return;
        }
        const std::string_view value = read_value(*flag, word.value);
        try {
            flag->action(settings_, value);
        } catch (const Error& error) {
            throw Error(fmt::format("{}: {}", flag->name, error.what()));
        }
        // As in blc, even flags after this one are the script's.
        if (flag->name == "-build") pass_on_the_rest();
    }

    std::string_view read_value(const Flag& flag, std::optional<std::string_view> value) {
        if (flag.value_name.empty()) {
            if (value) reject_value(flag);
            return {};
        }
        if (!value && !rest_.empty()) value = take();
        if (!value || value->empty()) {
            throw Error(fmt::format("'{}' needs a value: {}.", flag.name, flag.value_name));
        }
        return *value;
    }

    [[noreturn]] static void reject_value(const Flag& flag) {
        throw Error(fmt::format("'{}' takes no value.", flag.name));
    }

    void read_operand(const std::string& word) {
        if (settings_.command == Command::compile && settings_.sources.empty() &&
            !flags_have_ended_ && read_subcommand(word)) {
            return;
        }
        if (settings_.command == Command::init) {
            settings_.arguments.push_back(word);
        } else if (is_linker_input(word)) {
            settings_.link_files.push_back(word);
        } else {
            settings_.sources.push_back(word);
            if (settings_.command == Command::run) pass_on_the_rest();
        }
    }

    bool read_subcommand(const std::string& word) {
        Suggestion suggestion(word);
        for (const Subcommand& subcommand : subcommands) {
            suggestion.consider(subcommand.name);
            if (subcommand.name != word) continue;
            settings_.command = subcommand.command;
            return true;
        }
        if (suggestion.best().empty() || word.find('.') != std::string::npos || is_file(word)) {
            return false;
        }
        throw Error(
            fmt::format("Unknown command '{}'. Did you mean '{}'?", word, suggestion.best()));
    }

    std::span<const std::string> rest_;
    Settings& settings_;
    bool flags_have_ended_ = false;
};

bool needs_sources(Command command) {
    return command <= Command::check || command == Command::doc;
}

void check_consistency(const Settings& settings) {
    if (needs_sources(settings.command) && settings.sources.empty()) {
        throw Error("No source file is given. 'bc --help' says how to use bc.");
    }
    if (settings.command == Command::init && settings.arguments.size() > 1) {
        throw Error("'init' takes one name.");
    }
    if (int{settings.object_only} + int{settings.shared} + int{settings.static_link} > 1) {
        throw Error("Only one of -c, --shared and --static can be given.");
    }
    if (settings.object_only && !settings.link_files.empty()) {
        throw Error(
            fmt::format("-c does not link, so '{}' cannot be used.", settings.link_files[0]));
    }
    const bool runs = settings.command == Command::run || settings.command == Command::test ||
                      settings.run_tests || settings.run_after;
    if (runs && settings.target != host_target()) {
        throw Error(fmt::format("Code for {} cannot run here.", triple_of(settings.target)));
    }
    if (!settings.cpu.empty() && !parse_cpu(settings.cpu, settings.target)) {
        throw Error(fmt::format("--cpu: '{}' is no processor of {}.", settings.cpu,
                                triple_of(settings.target)));
    }
    if (settings.bundling != Bundling::none && settings.module_folder.empty()) {
        throw Error("--bundle needs --module-dir.");
    }
}

std::string help_line(std::string_view usage, std::string_view help) {
    return fmt::format("  {:<28}{}\n", usage, help);
}

}  // namespace

void read_command_line(std::span<const std::string> words, Settings& settings) {
    Reader(words, settings).read();
    check_consistency(settings);
}

std::string help_text() {
    std::string text = "bc compiles BL, the Biscuit language.\n\nUsage\n";
    text += help_line("bc FILE...", "Compile into the executable ./out");
    for (const Subcommand& entry : subcommands) {
        text += help_line(fmt::format("bc {} {}", entry.name, entry.operands), entry.help);
    }
    text +=
        "\nA FILE is BL source, an object, an archive or a shared library. Options may stand\n"
        "anywhere before the first ARGUMENT. Those of blc, such as -run and -build, work too.\n";
    for (const FlagGroup& group : flag_groups()) {
        if (!group.title.empty()) text += fmt::format("\n{}\n", group.title);
        for (const Flag& flag : group.flags) {
            if (flag.help.empty()) continue;
            const char* joint = flag.value_name.empty() ? "" : flag.name.size() == 2 ? " " : "=";
            text += help_line(fmt::format("{}{}{}", flag.name, joint, flag.value_name), flag.help);
        }
    }
    return text;
}

}  // namespace bc::driver
