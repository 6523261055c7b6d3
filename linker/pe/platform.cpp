#include "linker/pe/platform.h"

#include <fmt/core.h>

#include "linker/inputs.h"
#include "linker/pe/start_up.h"
#include "linker/pe/system_dlls.h"
#include "linker/pe/writer.h"
#include "linker/search.h"
#include "linker/words.h"

namespace bc::linker::pe {
namespace {

std::vector<std::string> system_folders(Target /*target*/) {
    return {"/usr/x86_64-w64-mingw32/lib"};
}

std::vector<std::string> compiler_folders(Target /*target*/) {
    return gcc_folders("x86_64-w64-mingw32");
}

std::vector<std::string> library_files(std::string_view name, LibraryKinds kinds) {
    std::vector<std::string> files = {fmt::format("{}.lib", name), fmt::format("lib{}.a", name)};
    if (kinds == LibraryKinds::archives_only) return files;
    files.insert(files.begin(), fmt::format("lib{}.dll.a", name));
    files.insert(files.end(), {fmt::format("{}.dll", name), fmt::format("lib{}.dll", name)});
    return files;
}

bool is_implied(std::string_view name) {
    return has_word("c m msvcrt ucrt vcruntime libcmt kernel32", lower_case(name));
}

// Windows ignores the case of "Ws2_32.lib", and MinGW's names have none.
bool add_stand_in(std::string_view name, Inputs& inputs) {
    const std::string lower = lower_case(name);
    const auto path = find_file(inputs.system_folders(), {fmt::format("lib{}.a", lower)});
    if (path) inputs.add_file(*path);
    return path || is_system_dll(lower);
}

// What bc knows itself comes first, so that a program links the same with MinGW and without. MinGW
// adds the helpers that its compiler calls, and makes a misspelled name an error.
void add_runtime(Inputs& inputs) {
    const Options& options = inputs.options();
    inputs.add_object(entry_point(options));
    if (options.kind == OutputKind::shared_library)
        inputs.add_object(default_dll_main(options.target));
    for (objfile::Object& routine : spare_routines(options.target))
        inputs.add_spare(std::move(routine));
    inputs.add_provider(system_dlls());
    if (!find_file(inputs.system_folders(), {"libmsvcrt.a"})) {
        inputs.assume(assumed_system_symbol);
        return;
    }
    inputs.add_when_needed([&] {
        for (const char* name : {"libmingw32.a", "libmingwex.a", "libmsvcrt.a", "libkernel32.a",
                                 "libadvapi32.a", "libshell32.a", "libuser32.a"}) {
            inputs.add_if_present(inputs.system_folders(), name);
        }
        for (const char* name : {"libgcc.a", "libgcc_eh.a", "libssp.a"}) {
            inputs.add_if_present(compiler_folders(inputs.options().target), name);
        }
    });
}

}  // namespace

const Platform& platform() {
    static constexpr Platform windows{system_folders, compiler_folders, library_files, is_implied,
                                      add_stand_in,   add_runtime,      provides,      write_image};
    return windows;
}

}  // namespace bc::linker::pe
