// The names that the compiler itself looks for. They are interned first, so each is a constant.
#pragma once

#include <array>
#include <string_view>

#include "support/interner.h"

namespace bc::frontend {

// The keywords come first, in the order of their tokens.
inline constexpr auto known_names = std::to_array<std::string_view>({
    "auto",
    "break",
    "cast",
    "catch",
    "continue",
    "debugbreak",
    "default",
    "defer",
    "else",
    "enum",
    "false",
    "fn",
    "if",
    "loop",
    "null",
    "return",
    "struct",
    "switch",
    "then",
    "true",
    "union",
    "unreachable",
    "using",
    "TEST_CASES",
    // Words that are special in one place.
    "_",
    "in",
    "operator",
    "yield",
    "from",
    "copy",
    "destroy",
    "assert",
    "sizeof",
    "alignof",
    "typeof",
    "typeinfo",
    "compiler_error",
    "compiler_warning",
    "__is_managed",
    "__is_copyable",
    "__has_initializer",
    "__construct",
    "__relocate",
    "__clear",
    "__destroy",
    "testcases",
    "std",
    "main",
    "type",
    // Members and methods.
    "len",
    "ptr",
    "allocated_elems",
    "allocator",
    "base",
    "next",
    "iterator",
    // Directives.
    "load",
    "import",
    "scope",
    "scope_private",
    "scope_public",
    "scope_module",
    "private",
    "noinit",
    "thread_local",
    "maybe_unused",
    "compiler",
    "comptime",
    "call_location",
    "tag",
    "flags",
    "file",
    "line",
    "inline",
    "noinline",
    "no_inline",
    "test",
    "enable_if",
    "extern",
    "export",
    "intrinsic",
    "obsolete",
    "entry",
    "build_entry",
    "static",
    "const",
    "packed",
    "virtual",
    "override",
    "where",
    "implicit",
    "generator",
    "c_vargs",
    "run",
    "when",
    "defined",
    "parallel",
    // What operator declarations are called.
    "operator +",
    "operator -",
    "operator *",
    "operator /",
    "operator %",
    "operator &",
    "operator |",
    "operator ^",
    "operator <<",
    "operator >>",
    "operator ==",
    "operator !=",
    "operator <",
    "operator <=",
    "operator >",
    "operator >=",
    "operator ~",
    "operator !",
    "operator +=",
    "operator -=",
    "operator *=",
    "operator /=",
    "operator %=",
    "operator &=",
    "operator |=",
    "operator ^=",
    "operator <<=",
    "operator >>=",
    "operator []",
    "operator []=",
    "operator ()",
    "operator @",
    "operator cast",
    "operator copy",
    "operator destroy",
});

// Does not compile for a text that is not listed.
consteval Name known(std::string_view text) {
    size_t index = 0;
    while (known_names.at(index) != text) ++index;
    return Name(index);
}

constexpr Name blank_name = known("_");
constexpr size_t keyword_count = blank_name.index();

constexpr bool is_operator_name(Name name) {
    return name >= known("operator +") && name <= known("operator destroy");
}

}  // namespace bc::frontend
