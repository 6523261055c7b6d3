// The linker and the object writers without the compiler, so that tests can feed them C alone.
//
//     link TRIPLE executable|static|shared OUTPUT LINKER-FLAGS...
//     link TRIPLE object OUTPUT INPUT      (reads an object and writes it again)
#include <fmt/core.h>

#include "linker/linker.h"
#include "objfile/formats.h"
#include "support/error.h"
#include "support/files.h"

namespace {

using namespace bc;

void run(std::span<char*> arguments) {
    linker::Options options{.target = parse_triple(arguments[0]).value(),
                            .output_path = arguments[2]};
    const std::string_view kind = arguments[1];
    if (kind == "object") {
        const MappedFile input(arguments[3]);
        write_file(options.output_path,
                   write_object(objfile::read_object({arguments[3], input.bytes()})));
        return;
    }
    if (kind == "static") options.kind = linker::OutputKind::static_executable;
    if (kind == "shared") options.kind = linker::OutputKind::shared_library;
    std::string flags;
    for (const char* flag : arguments.subspan(3)) flags += fmt::format("{} ", flag);
    linker::apply_linker_flags(flags, options);
    ThreadPool pool(2);
    write_file(options.output_path, linker::link(options, {}, pool).bytes(), FileMode::executable);
}

}  // namespace

int main(int count, char** arguments) {
    if (count < 5) return 2;
    try {
        run({arguments + 1, arguments + count});
    } catch (const Error& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 1;
    }
    return 0;
}
