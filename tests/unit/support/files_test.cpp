#include "support/files.h"

#include <sys/resource.h>
#include <unistd.h>

#include <catch2/catch.hpp>

#include "support/error.h"
#include "tests/unit/scratch_folder.h"

namespace bc {

TEST_CASE("a written file reads back, and leaves nothing else behind") {
    const ScratchFolder folder;
    write_file(folder / "a", "first");
    write_file(folder / "a", "second", FileMode::executable);
    CHECK(read_file(folder / "a") == "second");
    CHECK(read_file(folder / "a", 64).capacity() >= 70);
    CHECK(access((folder / "a").c_str(), X_OK) == 0);
    CHECK(list_folder(folder.path()) == std::vector<std::string>{"a"});
}

TEST_CASE("replacing a file does not disturb those who have the old one open") {
    const ScratchFolder folder;
    write_file(folder / "a", "old");
    const MappedFile old(folder / "a");
    write_file(folder / "a", "new");
    CHECK(old.bytes()[0] == 'o');
}

TEST_CASE("a write that runs out of room leaves the old file whole") {
    const ScratchFolder folder;
    write_file(folder / "a", "old");
    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit small{4, usual.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
    CHECK_THROWS_WITH(write_file(folder / "a", "too long"), Catch::Contains("File too large"));
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK(read_file(folder / "a") == "old");
    CHECK(list_folder(folder.path()) == std::vector<std::string>{"a"});
}

TEST_CASE("writing through a link replaces what it points at") {
    const ScratchFolder folder;
    write_file(folder / "a", "old");
    REQUIRE(symlink("a", (folder / "link").c_str()) == 0);
    write_file(folder / "link", "new");
    CHECK(read_file(folder / "a") == "new");
    CHECK(is_same_file(folder / "a", folder / "link"));
}

TEST_CASE("a failure names the path and the cause") {
    const ScratchFolder folder;
    using Catch::Contains;
    CHECK_THROWS_WITH(read_file(folder / "none"), Contains("none': No such file"));
    CHECK_THROWS_WITH(read_file(folder.path()), Contains("Is a directory"));
    CHECK_THROWS_WITH(write_file(folder.path(), "text"), Contains("Is a directory"));
    CHECK_THROWS_AS(write_file(folder / "no/such", "text"), Error);
}

TEST_CASE("folders are made with their parents") {
    const ScratchFolder folder;
    make_folders(folder / "a/b/c/");
    CHECK(is_folder(folder / "a/b/c"));
    CHECK_FALSE(is_file(folder / "a"));
    CHECK(real_path(folder / "a/b/..") == real_path(folder / "a"));
    CHECK_FALSE(real_path(folder / "z"));
}

TEST_CASE("paths are taken apart and joined as text") {
    CHECK(folder_of("a/b/c.bl") == "a/b");
    CHECK(folder_of("/c.bl") == "/");
    CHECK(folder_of("c.bl") == ".");
    CHECK(file_name_of("a/b/c.bl") == "c.bl");
    CHECK(join_path("a/", "b") == "a/b");
    CHECK(join_path("a", "/b") == "/b");
}

}  // namespace bc
