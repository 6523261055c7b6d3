// What messages need to know about characters outside ASCII. A function about one character looks
// at the one that starts its text.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace bc::frontend {

// Its bytes in UTF-8. A Latin-1 byte is a character by itself.
size_t character_size(std::string_view text);

size_t count_characters(std::string_view text);
bool is_utf8(std::string_view text);

// Its width on a terminal: none for an accent that combines, two for an ideograph or an emoji.
size_t cells_of(std::string_view text);

// A complaint, if it only looks like a character that a program could hold.
std::optional<std::string> describe_look_alike(std::string_view text);

}  // namespace bc::frontend
