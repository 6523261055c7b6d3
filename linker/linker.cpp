#include "linker/linker.h"

#include "linker/elf/platform.h"
#include "linker/image.h"
#include "linker/inputs.h"
#include "linker/platform.h"
#include "linker/program.h"
#include "support/error.h"

namespace bc::linker {

const Platform& platform_of(Target target) {
    if (target.system != System::linux_gnu) throw Error("This target is not supported.");
    return elf::platform();
}

ByteBuffer link(const Options& options, std::span<const objfile::Object* const> objects,
                ThreadPool& pool) {
    if (options.kind == OutputKind::static_executable &&
        options.target.system != System::linux_gnu) {
        throw Error("Only Linux has static executables.");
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
