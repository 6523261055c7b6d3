#include <fmt/core.h>

#include <bit>
#include <catch2/catch.hpp>

#include "frontend/syntax/names.h"
#include "frontend/syntax/parse.h"

namespace bc::frontend {
namespace {

// Not the whole namespace, which has a `Catch` too.
using syntax::NodeId;
using syntax::NumberType;

// Parses one expression, and writes it back with every grouping shown.
class Reading {
public:
    explicit Reading(std::string_view expression, syntax::ParseOptions options = {})
        : file_("test.bl", fmt::format("x :: {};", expression)),
          tree_(parse(file_, options, memory_, diagnostics)) {}

    std::string text() const { return show(value()); }
    const syntax::Number& number() const { return tree_.get<syntax::Number>(value()); }
    std::string_view bytes() const { return tree_.text(tree_.get<syntax::String>(value()).bytes); }

    Diagnostics diagnostics;

private:
    NodeId value() const {
        REQUIRE(exit_status(diagnostics) == 0);
        return tree_[tree_.get<syntax::Declaration>(tree_[tree_.items][0]).values][0];
    }

    std::string show(NodeId node) const {
        if (const auto* binary = tree_.get_if<syntax::Binary>(node))
            return fmt::format("({} {} {})", show(binary->left), spelling_of(binary->op),
                               show(binary->right));
        if (const auto* unary = tree_.get_if<syntax::Unary>(node))
            return fmt::format("({} {})", spelling_of(unary->op), show(unary->operand));
        if (const auto* member = tree_.get_if<syntax::Member>(node))
            return fmt::format("{}.{}", show(member->base), names_.text(member->name));
        return std::string(names_.text(tree_.get<syntax::Identifier>(node).name));
    }

    Interner names_{known_names};
    SourceFile file_;
    syntax::ParserMemory memory_{names_};
    syntax::Tree tree_;
};

}  // namespace

TEST_CASE("operators group by their levels") {
    CHECK(Reading("a - b - c * d").text() == "((a - b) - (c * d))");
    CHECK(Reading("a & b == c").text() == "(a & (b == c))");
    CHECK(Reading("a || b && c | d ^ e").text() == "(a || (b && (c | (d ^ e))))");
    CHECK(Reading("a >>> b + c < d").text() == "((a >>> (b + c)) < d)");
    CHECK(Reading("@a.b * &c").text() == "((@ a.b) * (& c))");
    CHECK(Reading("a < auto b && c").text() == "(a < (auto (b && c)))");
}

TEST_CASE("a sign binds tightly, except as blc reads it") {
    CHECK(Reading("-a + b").text() == "((- a) + b)");
    const Reading loose("-a + b < c", {.blc_readings = true});
    CHECK(loose.text() == "((- (a + b)) < c)");
    CHECK(loose.diagnostics.size() == 1);
    CHECK(Reading("-a * b", {.blc_readings = true}).diagnostics.empty());
}

TEST_CASE("a nesting comment starts only where an operand may") {
    CHECK(Reading("/+ a /+ b +/ +/ c /+ d").text() == "(c / (+ d))");
}

TEST_CASE("numbers have a value and a type") {
    CHECK(Reading("0755").number().bits() == 493);
    CHECK(Reading("0xFFffFFffFFffFFff").number().bits() == UINT64_MAX);
    CHECK(Reading("0x3d").number().type == NumberType::plain);
    CHECK(Reading("3D").number().type == NumberType::s64);
    CHECK(std::bit_cast<double>(Reading("2.e+3f").number().bits()) == 2000);
    // Rounding to a double first would give 1.
    CHECK(std::bit_cast<double>(Reading("1.00000005960464477539062501f").number().bits()) ==
          0x1.000002p0);
    CHECK(exit_status(Reading("0x10000000000000000").diagnostics) == 73);
}

TEST_CASE("strings join, and their escapes take every digit") {
    CHECK(Reading(R"("a" "\0101\x42\1011")").bytes() == "aABA1");
    CHECK(Reading("\"a\r\nb\\\r\nc\"").bytes() == "a\nbc");
    CHECK(exit_status(Reading(R"("\x100")").diagnostics) == 73);
    CHECK(exit_status(Reading(R"("\q")").diagnostics) == 3);
}

}  // namespace bc::frontend
