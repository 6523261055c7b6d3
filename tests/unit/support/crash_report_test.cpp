#include "support/crash_report.h"

#include <catch2/catch.hpp>

#include "support/child_process.h"
#include "support/error.h"

using namespace bc;

TEST_CASE("an internal error names the innermost function") {
    const CompilingFunction outer("outer");
    {
        const CompilingFunction inner("inner");
        CHECK_THROWS_WITH(internal_error("no such case"), "in 'inner': no such case");
    }
    CHECK_THROWS_WITH(internal_error("no such case"), "in 'outer': no such case");
}

#ifndef BC_SANITIZED
TEST_CASE("a crash is reported as an internal error") {
    CapturedOutput errors;
    ChildProcess child([&](int) {
        errors.attach(Stream::error);
        const CrashReporter reporter;
        const CompilingFunction function("main");
        return std::raise(SIGSEGV);
    });
    CHECK(child.wait().exit_status == internal_error_status);
    CHECK(errors.take(100) == "internal compiler error: in 'main': Segmentation fault\n");
}
#endif
