#include "linker/macho/platform.h"

#include <fmt/core.h>

#include "linker/inputs.h"
#include "linker/macho/writer.h"
#include "linker/routine.h"
#include "linker/search.h"
#include "linker/words.h"
#include "support/process.h"

namespace bc::linker::macho {
namespace {

std::vector<std::string> system_folders(Target /*target*/) {
    const auto sdk = environment_variable("SDKROOT");
    return sdk ? std::vector{join_path(*sdk, "usr/lib")} : std::vector<std::string>();
}

std::vector<std::string> compiler_folders(Target /*target*/) {
    return {};
}

std::vector<std::string> library_files(std::string_view name, LibraryKinds kinds) {
    if (kinds == LibraryKinds::archives_only) return {fmt::format("lib{}.a", name)};
    return {fmt::format("lib{}.tbd", name), fmt::format("lib{}.dylib", name),
            fmt::format("lib{}.a", name)};
}

bool is_implied(std::string_view name) {
    return has_word("c m dl pthread System", name);
}

// With a library that cannot be read, the loader has to look for each unknown symbol in all.
void add_unread(std::string install_name, Inputs& inputs) {
    inputs.add_unread(std::move(install_name));
    inputs.assume([](std::string_view symbol) { return objfile::Import{.name = symbol}; });
}

bool add_stand_in(std::string_view name, Inputs& inputs) {
    if (!has_word("bz2 c++ curl edit expat iconv ncurses objc sqlite3 xml2 z", name)) return false;
    add_unread(fmt::format("/usr/lib/lib{}.dylib", name), inputs);
    return true;
}

void add_framework(std::string_view name, Inputs& inputs) {
    std::vector<std::string> folders = inputs.options().framework_folders;
    for (const std::string& folder : inputs.system_folders()) {
        folders.push_back(join_path(folder, "../../System/Library/Frameworks"));
    }
    const std::string file = fmt::format("{0}.framework/{0}", name);
    if (const auto path = find_file(folders, {file + ".tbd", file})) {
        inputs.add_file(*path);
    } else {
        add_unread(fmt::format("/System/Library/Frameworks/{}", file), inputs);
    }
}

// The loader itself runs the constructors, and exits with what the entry point returns.
void add_runtime(Inputs& inputs) {
    const Options& options = inputs.options();
    if (options.kind != OutputKind::shared_library) {
        inputs.add_object(Routine(options.target, entry_name).jump(options.main_function).finish());
    }
    for (const std::string& framework : options.frameworks) add_framework(framework, inputs);
    if (const auto stubs = find_file(inputs.folders(), {"libSystem.tbd"})) {
        inputs.add_file(*stubs);
        return;
    }
    inputs.add_unread(std::string(system_library));
    if (inputs.assumption()) return;
    inputs.assume([](std::string_view symbol) {
        return objfile::Import{.library = system_library, .name = symbol};
    });
}

// All of them are the address of the image's header.
bool provides(std::string_view symbol, const Program& /*program*/) {
    return has_word("__dso_handle _mh_execute_header _mh_dylib_header", symbol);
}

}  // namespace

const Platform& platform() {
    static constexpr Platform macos{system_folders, compiler_folders, library_files, is_implied,
                                    add_stand_in,   add_runtime,      provides,      write_image};
    return macos;
}

}  // namespace bc::linker::macho
