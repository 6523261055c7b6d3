#include "driver/new_project.h"

#include <fmt/core.h>

#include "support/error.h"
#include "support/files.h"

namespace bc::driver {
namespace {

constexpr const char* script_path = "build.bl";
constexpr const char* main_path = "src/main.bl";

constexpr const char* script_text = R"(build :: fn () #build_entry {{
    program :: add_executable("{}");
    set_output_dir(program, "bin");
    add_unit(program, "src/main.bl");
    compile(program);
}}
)";

constexpr std::string_view main_text = R"(#import "std/print"

main :: fn () s32 {
    print("Hello World!\n");
    return 0;
}
)";

}  // namespace

void create_project(std::string_view name) {
    if (name.empty() || name.find_first_of("/\\\"\n") != std::string_view::npos) {
        throw Error(fmt::format("'{}' cannot be the name of an executable.", name));
    }
    for (const char* path : {script_path, main_path}) {
        if (path_exists(path))
            throw Error(fmt::format("There is a project here: {} exists.", path));
    }
    make_folders("bin");
    make_folders("src");
    write_file(main_path, main_text);
    write_file(script_path, fmt::format(script_text, name));
}

}  // namespace bc::driver
