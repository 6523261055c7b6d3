#include "linker/linker.h"

#include "linker/elf/platform.h"
#include "linker/image.h"
#include "linker/inputs.h"
#include "linker/macho/platform.h"
#include "linker/pe/platform.h"
#include "linker/platform.h"
#include "linker/program.h"
#include "support/error.h"

namespace bc::linker {

const Platform& platform_of(Target target) {
    switch (target.system) {
        case System::windows: return pe::platform();
        case System::macos: return macho::platform();
        case System::linux_gnu: break;
    }
    return elf::platform();
}

ByteBuffer link(const Options& options, std::span<const objfile::Object* const> objects,
                ThreadPool& pool) {
    if (options.kind == OutputKind::static_executable &&
        options.target.system != System::linux_gnu) {
        throw Error("Only Linux has static executables.");
    }
    if (!options.frameworks.empty() && options.target.system != System::macos) {
        throw Error("Only macOS has frameworks.");
    }
    const Platform& platform = platform_of(options.target);
    Inputs inputs(options);
    inputs.add_named_by_user();
    platform.add_runtime(inputs);
    const Program program(objects, inputs);
    Image image(program);
    return platform.write(image, pool);
}

}  // namespace bc::linker
