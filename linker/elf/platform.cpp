#include "linker/elf/platform.h"

#include <fmt/core.h>

#include "linker/elf/glibc.h"
#include "linker/elf/provided.h"
#include "linker/elf/start_up.h"
#include "linker/elf/writer.h"
#include "linker/inputs.h"
#include "linker/search.h"
#include "linker/words.h"
#include "support/error.h"

namespace bc::linker::elf {
namespace {

using namespace std::string_view_literals;

std::string_view debian_triple(Target target) {
    return target.arch == Arch::x86_64 ? "x86_64-linux-gnu" : "aarch64-linux-gnu";
}

std::vector<std::string> system_folders(Target target) {
    std::vector<std::string> folders;
    const bool native = target == host_target();
    if (native) folders.emplace_back("/usr/local/lib");
    folders.push_back(fmt::format("/usr/lib/{}", debian_triple(target)));
    folders.push_back(fmt::format("/lib/{}", debian_triple(target)));
    if (native) {
        folders.insert(folders.end(), {"/usr/lib64", "/lib64", "/usr/lib", "/lib"});
    } else {
        folders.push_back(fmt::format("/usr/{}/lib", debian_triple(target)));
    }
    return folders;
}

std::vector<std::string> compiler_folders(Target target) {
    return gcc_folders(debian_triple(target));
}

std::vector<std::string> library_files(std::string_view name, LibraryKinds kinds) {
    if (kinds == LibraryKinds::archives_only) return {fmt::format("lib{}.a", name)};
    return {fmt::format("lib{}.so", name), fmt::format("lib{}.a", name)};
}

bool is_implied(std::string_view name) {
    return has_word("c m", name);
}

bool add_stand_in(std::string_view name, Inputs& inputs) {
    // These are a part of the C library too, but a project may well have a libutil of its own.
    if (has_word("pthread dl rt util", name)) return true;
    if (inputs.usable_libraries() == LibraryKinds::archives_only) return false;
    const auto path = find_versioned_library(inputs.folders(), name);
    if (path) inputs.add_file(*path);
    return path.has_value();
}

void add_static_glibc(Inputs& inputs) {
    const auto libc = find_file(inputs.folders(), {"libc.a"});
    if (!libc)
        throw Error("A static executable needs the target's libc.a, which is not installed.");
    inputs.add_file(*libc);
    inputs.add_when_needed([&] { inputs.add_if_present(inputs.folders(), "libm.a"); });
}

void add_shared_glibc(Inputs& inputs) {
    const Arch arch = inputs.options().target.arch;
    const auto libc = find_file(inputs.system_folders(), {"libc.so.6"});
    if (!libc) {
        inputs.assume(
            [arch](std::string_view symbol) { return assumed_glibc_symbol(symbol, arch); });
        inputs.add_unread("libm.so.6");
        return;
    }
    inputs.add_file(*libc, Need::if_used);
    for (const std::string_view name :
         {"libm.so.6"sv, file_name_of(loader_path(arch)), "libmvec.so.1"sv}) {
        inputs.add_when_needed([&, name] { inputs.add_if_present(inputs.system_folders(), name); });
    }
    // A library may use what the program that loads it defines.
    if (inputs.options().kind == OutputKind::shared_library && !inputs.options().no_undefined) {
        inputs.assume([](std::string_view symbol) { return objfile::Import{.name = symbol}; });
    }
}

void add_runtime(Inputs& inputs) {
    const Options& options = inputs.options();
    const bool is_static = options.kind == OutputKind::static_executable;
    if (options.kind != OutputKind::shared_library)
        inputs.add_object(entry_point(options.target, options.main_function));
    for (objfile::Object& routine : spare_routines(options.target, is_static)) {
        inputs.add_spare(std::move(routine));
    }
    if (is_static) {
        add_static_glibc(inputs);
    } else {
        add_shared_glibc(inputs);
    }
    // C compilers call these for wide arithmetic, atomics and unwinding.
    inputs.add_when_needed([&] {
        const std::vector<std::string> folders = compiler_folders(inputs.options().target);
        inputs.add_if_present(folders, "libgcc.a");
        if (inputs.options().kind == OutputKind::static_executable) {
            inputs.add_if_present(folders, "libgcc_eh.a");
        } else {
            inputs.add_if_present(inputs.system_folders(), "libgcc_s.so.1");
        }
    });
}

}  // namespace

const Platform& platform() {
    static constexpr Platform linux_gnu{system_folders, compiler_folders, library_files,
                                        is_implied,     add_stand_in,     add_runtime,
                                        provides,       write_image};
    return linux_gnu;
}

}  // namespace bc::linker::elf
