#include <catch2/catch.hpp>

#include "frontend/source/diagnostics.h"

namespace bc::frontend {

using namespace std::string_literals;

TEST_CASE("text is decoded by its byte-order mark, or by its first character") {
    CHECK(decode_text("\xef\xbb\xbf"
                      "a") == "a");
    CHECK(decode_text("\xff\xfe"
                      "a\0\xe9\0"s) == "aé");
    CHECK(decode_text("\xfe\xff\0a\xd8\x3d\xde\x00"s) == "a\U0001f600");
    CHECK(decode_text("a\0b\0"s) == "ab");
    CHECK(decode_text("caf\xe9") == "caf\xe9");
}

TEST_CASE("an offset finds its line from any hint") {
    const SourceFile file("a.bl", std::string("one\r\n\ntwo\n3\n4\n5\n6\n7\nlast"));
    for (uint32_t hint = 1; hint <= file.line_count(); ++hint) {
        CHECK(file.line_at(4, hint) == 1);
        CHECK(file.line_at(5, hint) == 2);
        CHECK(file.line_at(6, hint) == 3);
        CHECK(file.line_at(file.text().size(), hint) == 9);
    }
    CHECK(file.line_text(1) == "one");
    CHECK(file.line_text(9) == "last");
}

TEST_CASE("carets line up under tabs and accents") {
    const SourceFile file("/src/a.bl", std::string("first\n\t\"é\" + word;\n\n"));
    CHECK(render({ErrorCode::type_mismatch, {&file, 14}, "wrong"}, {}) ==
          "a.bl:2:8: error(0035): wrong\n"
          "   1 | first\n"
          ">  2 | \t\"é\" + word;\n"
          "     | \t      ^^^^\n\n");
}

TEST_CASE("a diagnostic is one line of valid JSON") {
    const SourceFile file("/src/a.bl", std::string("x"));
    CHECK(render_json({ErrorCode::none, {&file, 0}, "a \"b\"\n\xe9", {{{}, "c"}}}) ==
          R"({"severity":"warning","code":0,"file":"/src/a.bl","line":1,"column":1,)"
          R"("message":"a \"b\"\u000a\u00e9","notes":[{"message":"c"}]})"
          "\n");
}

TEST_CASE("diagnostics are sorted by place, and repeats dropped") {
    const SourceFile file("a.bl", std::string("abc"));
    Diagnostics diagnostics = {{ErrorCode::unknown_name, {}, "nowhere"},
                               {ErrorCode::type_mismatch, {&file, 2}, "late"},
                               {ErrorCode::none, {&file, 0}, "early"},
                               {ErrorCode::type_mismatch, {&file, 2}, "late"}};
    put_in_order(diagnostics);
    REQUIRE(diagnostics.size() == 3);
    CHECK(diagnostics[0].text == "early");
    CHECK(diagnostics[2].text == "nowhere");
    CHECK(exit_status(diagnostics) == 35);
}

}  // namespace bc::frontend
