#include "frontend/syntax/habits.h"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

namespace bc::frontend::syntax {
namespace {

// The tokens before the one that is not expected, and those from it on. `NAME` is any identifier,
// and `START` is what a statement follows.
struct Habit {
    std::string_view before;
    std::string_view after;
    std::string_view advice;
};

constexpr std::string_view function_form = "a function is written 'name :: fn (a: s32) s32 {}'";
constexpr std::string_view variable_form = "a variable is declared as 'name: s32 = 1;'";
constexpr std::string_view array_form = "an array is written '[_]s32.{ 1, 2 }'";
constexpr std::string_view slice_form = "a part is written 'items[1..3]'";
constexpr std::string_view pointer_form = "a pointer's type is written '*s32'";
constexpr std::string_view choice_form = "a choice is written 'if c then a else b'";
constexpr std::string_view passing_form = "an error is passed on by 'call() catch return $;'";
constexpr std::string_view array_type_form = "the length comes first, as in '[3]s32'";
constexpr std::string_view cast_form = "a conversion is written 'cast(T) x'";

// The first that matches counts.
constexpr auto habits = std::to_array<Habit>({
    {")", "- >", "the result's type follows without an arrow"},
    {")", ": NAME {", "the result's type follows without a colon"},
    {"-", ">", "'.' reaches members through a pointer too"},
    {")", "? ;", passing_form},
    {"", "?", choice_form},
    {"", "and", "write '&&'"},
    {"", "or", "write '||'"},
    {"not", "", "for 'not', write '!'"},
    {"", "as NAME", cast_form},
    {"( NAME )", "NAME ;", cast_form},
    {"case", "", "a case is written '1, 2 { ... }', and needs no 'break'"},
    {"new", "NAME", "write 'new(T)'"},
    {"goto", "NAME", "there is no 'goto'; see 'break', 'continue' and 'defer'"},
    {"match", "NAME", "write 'switch'"},
    {"START", "pub", "what is not after '#scope_private' is public"},
    {"[ NUMBER", ":", slice_form},
    {"[ NAME", ":", slice_form},
    {"[", ":", slice_form},
    {"] NAME =", "{", array_form},
    {"] NAME", "{ NUMBER", array_form},
    {"try", "{", "an error is handled by 'call() catch { ... }'"},
    {"try", "NAME", passing_form},
    {"NAME .", "*", "what a pointer points at is '@p'"},
    {"NAME :", "& NAME", pointer_form},
    {"NAME : NAME", "*", pointer_form},
    {": [ NAME", ";", array_type_form},
    {": NAME", "< NAME", "a type takes its arguments in round brackets, as in 'Map(s32, bool)'"},
    {"fn", "<", "a generic function is written 'fn (a: ?T)'"},
    {"NAME", "! (", "there are no macros; write 'print(\"%\\n\", x)'"},
    {"=", "| NAME", "a closure is written 'fn [captures] (a: s32) => a + 1'"},
    {"= if NAME", "{", choice_form},
    {": : (", ")", function_form},
    {"* *", "", "there is no '**'; see 'pow' of std/math"},
    {": NAME", "[", array_type_form},
    {": =", "{", "a compound starts with its type, as in 'Point.{ 1, 2 }'"},
    {"= [ NUMBER", ",", array_form},
    {"= NAME", "{", "a compound has a dot, as in 'Point.{ 1, 2 }'"},
    {"=", ". NAME", "a variant follows its enum's name, as in 'Color.RED'"},
    {". { NAME", ":", "a member is set with '='"},
    {"= NAME", ": : NAME", "write '.' for '::'"},
    {"defer", "{", "'defer' takes one expression; write several, or call a function"},
    {". {", ". NAME =", "a member is set without the dot, as in 'x = 1'"},
    {"NUMBER", "...", "a range is written 'a..b' or 'a..=b'"},
    {"= NUMBER", "..", "a range stands only after 'in', in a case or in an index"},
    {"loop NAME = NUMBER", ";", "the header of a loop starts with a declaration, as in 'i := 0'"},
    {"loop ( NAME", ":", "the header of a loop has no brackets"},
    {": : ( NAME", ":", function_form},
    {"START", "fn NAME", function_form},
    {"START", "NAME NAME (", function_form},
    {"START NAME", "NAME (", function_form},
    {"START", "struct NAME", "a struct is written 'Name :: struct { a: s32; }'"},
    {"START", "import", "write '#import \"std/print\"'"},
    {"START", "NAME NAME =", variable_form},
    {"START NAME", "NAME =", variable_form},
    {"START NAME", "NAME ;", variable_form},
});

std::vector<std::string_view> words_of(std::string_view pattern) {
    std::vector<std::string_view> words;
    while (!pattern.empty()) {
        words.push_back(pattern.substr(0, pattern.find(' ')));
        pattern.remove_prefix(std::min(words.back().size() + 1, pattern.size()));
    }
    return words;
}

bool fits(const Parser& parser, const Token& token, std::string_view word) {
    using enum TokenKind;
    if (word == "NAME") return token.kind == identifier;
    if (word == "NUMBER") return token.kind == number;
    if (word == "START")
        return token.kind == semicolon || token.kind == open_brace || token.kind == close_brace ||
               token.kind == string;
    return parser.spelling(token) == word;
}

bool matches(const Parser& parser, const Habit& habit) {
    std::span<const Token> passed = parser.passed();
    const std::vector<std::string_view> before = words_of(habit.before);
    for (size_t index = before.size(); index-- > 0; passed = passed.first(passed.size() - 1)) {
        if (passed.empty()) {
            if (before[index] != "START") return false;
            break;
        }
        if (!fits(parser, passed.back(), before[index])) return false;
    }
    size_t ahead = 0;
    return std::ranges::all_of(words_of(habit.after), [&](std::string_view word) {
        return fits(parser, parser.peek(ahead++), word);
    });
}

}  // namespace

std::string advice_for_habit(const Parser& parser) {
    const auto* found =
        std::ranges::find_if(habits, [&](const Habit& habit) { return matches(parser, habit); });
    return found == habits.end() ? "" : std::string("; ").append(found->advice);
}

}  // namespace bc::frontend::syntax
