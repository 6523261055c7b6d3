#include "linker/script.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/error.h"

namespace bc::linker {
namespace {

class ScriptReader {
public:
    explicit ScriptReader(objfile::FileView file) : file_(file), rest_(file.text()) {}

    std::vector<ScriptInput> read() {
        std::string_view command = next();
        do {
            const bool is_command = command.size() > 1 && std::ranges::all_of(command, [](char c) {
                                        return c == '_' || (c >= 'A' && c <= 'Z');
                                    });
            const std::string_view opening = next();
            if (!is_command || (opening != "(" && opening != "{")) {
                throw Error(fmt::format("'{}' is not an object, a library or a linker script.",
                                        file_.name()));
            }
            run(command);
            command = next();
        } while (!command.empty());
        return std::move(inputs_);
    }

private:
    void run(std::string_view command) {
        if (command == "GROUP" || command == "INPUT") {
            read_list(false);
        } else if (command == "OUTPUT_FORMAT" || command == "OUTPUT_ARCH") {
            while (next_in_list() != ")") continue;
        } else {
            file_.unsupported(fmt::format("the linker script command {}", command));
        }
    }

    void read_list(bool as_needed) {
        for (std::string_view word = next_in_list(); word != ")"; word = next_in_list()) {
            if (word == "AS_NEEDED" && !as_needed && next() == "(") {
                read_list(true);
            } else {
                inputs_.push_back({word, as_needed});
            }
        }
    }

    std::string_view next_in_list() {
        const std::string_view word = next();
        if (word.empty()) file_.damaged("a parenthesis is not closed");
        return word;
    }

    std::string_view take(size_t length) {
        const std::string_view taken = rest_.substr(0, length);
        rest_.remove_prefix(taken.size());
        return taken;
    }

    // Empty at the end.
    std::string_view next() {
        while (true) {
            take(rest_.find_first_not_of(" \t\r\n,;"));
            if (!rest_.starts_with("/*")) break;
            take(rest_.find("*/"));
            take(2);
        }
        if (!rest_.starts_with('"')) {
            return take(std::max<size_t>(rest_.find_first_of(" \t\r\n,;(){}"), 1));
        }
        take(1);
        const std::string_view quoted = take(rest_.find('"'));
        take(1);
        return quoted;
    }

    objfile::FileView file_;
    std::string_view rest_;
    std::vector<ScriptInput> inputs_;
};

}  // namespace

std::vector<ScriptInput> read_script(objfile::FileView file) {
    return ScriptReader(file).read();
}

}  // namespace bc::linker
