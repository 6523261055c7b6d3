// What a compilation is asked for, as far as the front end is concerned.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/target.h"

namespace bc::frontend {

// A file of the standard library. At least `source_padding` zero bytes follow its text.
struct LibraryFile {
    std::string_view path;  // Such as "std/print/module.yaml".
    std::string_view text;
};

struct BoolConstant {
    std::string name;
    bool value = false;
};

// The function that the start-up code calls.
enum class EntryPoint : uint8_t {
    none,              // A library, or tests: no `main` is needed.
    main,              // The program's `main`.
    main_if_declared,  // For an object, which may or may not be a whole program.
    build,             // The `#build_entry` function. The module "build" joins the global scope.
};

struct Options {
    std::vector<std::string> files;
    std::span<const LibraryFile> library;  // Sorted by path.
    std::string module_folder;             // Searched by `#import`, if not empty.
    std::vector<BoolConstant> constants;
    Target target = host_target();
    EntryPoint entry_point = EntryPoint::main;

    // A library function that becomes C's `main`, and its module. If the name is empty it is the
    // `#entry` function, where there is an entry point, and otherwise there is none.
    std::string startup_module = "builtin";
    std::string startup_function;

    bool keeps_tests = false;  // Each `#test` function gets a symbol, even if nothing uses it.
    bool is_debug = true;
    bool keeps_constants = false;  // The user's small ones are stored, for a debugger to show.
    bool is_comptime_run = false;
    bool keeps_assertions = true;
    bool has_checks = true;  // Of indices, null pointers and divisors, at run time.
    bool blc_readings = false;
    bool loads_builtin_library = true;
    bool warns_of_unused_names = true;
    double compile_time_limit_seconds = 10;  // For each call; 0 for none.
};

}  // namespace bc::frontend
