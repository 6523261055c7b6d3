// Tables of names, written as one string with a space between the names.
#pragma once

#include <string>
#include <string_view>

namespace bc::linker {

constexpr bool has_word(std::string_view words, std::string_view word) {
    for (size_t start = words.find(word); start != std::string_view::npos;
         start = words.find(word, start + 1)) {
        const size_t end = start + word.size();
        if ((start == 0 || words[start - 1] == ' ') && (end == words.size() || words[end] == ' ')) {
            return true;
        }
    }
    return false;
}

// Windows' names of options and libraries ignore case.
inline std::string lower_case(std::string_view word) {
    std::string lower(word);
    for (char& letter : lower) {
        if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
    }
    return lower;
}

}  // namespace bc::linker
