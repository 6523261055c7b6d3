#include <catch2/catch.hpp>

#include "linker/linker.h"

namespace bc::linker {
namespace {

using Strings = std::vector<std::string>;

Options read(std::string_view flags, System system = System::linux_gnu) {
    Options options{.target = {.system = system}};
    apply_linker_flags(flags, options);
    return options;
}

}  // namespace

TEST_CASE("linker flags name libraries, folders and files") {
    const Options options = read("-lz -l png --library=x -L/a -L 'b c' part.o -pthread -s");
    CHECK(options.libraries == Strings{"z", "png", "x"});
    CHECK(options.library_folders == Strings{"/a", "b c"});
    CHECK(options.files == Strings{"part.o"});
    CHECK(options.strip);
}

TEST_CASE("flags that a C compiler would pass on are unwrapped") {
    const Options options =
        read("-Wl,-rpath,$ORIGIN,--soname=liba.so.1 -Xlinker -rpath=x,y -Wl,-z,now");
    CHECK(options.run_paths == Strings{"$ORIGIN", "x,y"});
    CHECK(options.soname == "liba.so.1");
}

TEST_CASE("some flags hold for the libraries after them") {
    const Options options =
        read("-Bstatic -la -Bdynamic -lb --whole-archive -lc d.a --no-whole-archive e.a");
    CHECK(options.libraries == Strings{":liba.a", "b"});
    CHECK(options.whole_archives == Strings{"-lc", "d.a"});
    CHECK(options.files == Strings{"e.a"});
}

TEST_CASE("Windows has flags with slashes") {
    const Options options =
        read("/SUBSYSTEM:WINDOWS /LIBPATH:a/b user32.lib /tmp/a.obj", System::windows);
    CHECK(options.windowed);
    CHECK(options.library_folders == Strings{"a/b"});
    CHECK(options.libraries == Strings{"user32"});
    CHECK(options.files == Strings{"/tmp/a.obj"});
}

TEST_CASE("an unsupported linker flag is named") {
    using Catch::Contains;
    CHECK_THROWS_WITH(read("-lz --wrap=malloc"), Contains("'--wrap=malloc' is not supported"));
    CHECK_THROWS_WITH(read("-z execstack"), Contains("'-z execstack' is not supported"));
    CHECK_THROWS_WITH(read("/GUARD:CF", System::windows), Contains("'/GUARD:CF' is not supported"));
    CHECK_THROWS_WITH(read("-sonamex"), Contains("'-sonamex' is not supported"));
    CHECK_THROWS_WITH(read("-L 'a b"), Contains("an unclosed quote"));
    CHECK_THROWS_WITH(read("-rpath"), Contains("'-rpath' needs a value"));
}

}  // namespace bc::linker
