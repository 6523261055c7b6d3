#include "linker/pe/start_up.h"

#include <algorithm>
#include <array>

#include "linker/routine.h"
#include "linker/words.h"

namespace bc::linker::pe {
namespace {

using namespace objfile;
using enum RelocationKind;

struct Bounds {
    std::string_view start;
    Region first;
    std::string_view end;
    Region last;
};

constexpr Bounds constructors{"__xc_a", Region::constructors, "__xc_z", Region::constructors};
constexpr Bounds destructors{"__xt_a", Region::destructors, "__xt_z", Region::destructors};
constexpr Bounds thread_block{"_tls_start", Region::thread_data, "_tls_end", Region::thread_zeros};
constexpr std::array bounds = {constructors, destructors, thread_block};

// Nothing reads `_fltused`: a compiler refers to it to say that it uses floating point.
constexpr std::string_view names_of_base = "__ImageBase __image_base__ __dso_handle _fltused";

Object calling_all(Target target, std::string_view name, const Bounds& functions) {
    return Routine(target, name)
        .x64({0x48, 0x8d, 0x0d}, relative32, functions.start)  // lea rcx
        .x64({0x48, 0x8d, 0x15}, relative32, functions.end)    // lea rdx
        .jump("_initterm")
        .finish();
}

Object executable_entry(Target target, std::string_view main) {
    Routine start(target, entry_name);
    start.reserve(72);
    // C's standard streams write bytes as they are, as BL's own do.
    for (const uint8_t stream : {1, 2}) {
        start
            .x64({0xb9, stream, 0, 0, 0, 0xba, 0, 0x80, 0, 0})  // mov ecx, stream; mov edx, binary
            .x64({0xe8}, x64_call, "_setmode");
    }
    return start
        .x64({0x45, 0x31, 0xc9})            // xor r9d, r9d: no wildcards
        .x64({0x48, 0x8d, 0x44, 0x24, 64})  // lea rax, [rsp + 64]: start-up settings
        .x64({0x4c, 0x89, 0x08})            // mov [rax], r9
        .x64({0x48, 0x89, 0x44, 0x24, 32})  // mov [rsp + 32], rax
        .x64({0x48, 0x8d, 0x4c, 0x24, 40})  // lea rcx, [rsp + 40]: argc
        .x64({0x48, 0x8d, 0x54, 0x24, 48})  // lea rdx, [rsp + 48]: argv
        .x64({0x4c, 0x8d, 0x44, 0x24, 56})  // lea r8, [rsp + 56]: the environment
        .x64({0xe8}, x64_call, "__getmainargs")
        .x64({0x48, 0x8d, 0x0d}, relative32, "__bc_destruct")  // lea rcx
        .x64({0xe8}, x64_call, "atexit")
        .x64({0xe8}, x64_call, "__bc_construct")
        .x64({0x8b, 0x4c, 0x24, 40})        // mov ecx, [rsp + 40]
        .x64({0x48, 0x8b, 0x54, 0x24, 48})  // mov rdx, [rsp + 48]
        .x64({0x4c, 0x8b, 0x44, 0x24, 56})  // mov r8, [rsp + 56]
        .x64({0xe8}, x64_call, main)
        .x64({0x89, 0xc1})  // mov ecx, eax
        .x64({0xe8}, x64_call, "exit")
        .x64({0xcc})
        .finish();
}

// edx is 1 when the DLL is loaded, 0 when it is unloaded, and more for threads.
Object library_entry(Target target) {
    return Routine(target, entry_name)
        .reserve(56)
        .x64({0x48, 0x89, 0x4c, 0x24, 32})  // mov [rsp + 32], rcx
        .x64({0x89, 0x54, 0x24, 40})        // mov [rsp + 40], edx
        .x64({0x4c, 0x89, 0x44, 0x24, 48})  // mov [rsp + 48], r8
        .x64({0x83, 0xfa, 1, 0x75, 5})      // cmp edx, 1; jne over the call
        .x64({0xe8}, x64_call, "__bc_construct")
        .x64({0x48, 0x8b, 0x4c, 0x24, 32})  // mov rcx, [rsp + 32]
        .x64({0x8b, 0x54, 0x24, 40})        // mov edx, [rsp + 40]
        .x64({0x4c, 0x8b, 0x44, 0x24, 48})  // mov r8, [rsp + 48]
        .x64({0xe8}, x64_call, "DllMain")
        .x64({0x83, 0x7c, 0x24, 40, 0, 0x75, 5})  // cmp [rsp + 40], 0; jne over the call
        .x64({0xe8}, x64_call, "__bc_destruct")   // The result matters only on loading.
        .release_and_return()
        .finish();
}

// Touches each page of the rax bytes below the stack pointer, and changes no register.
Object stack_probe(Target target, std::string_view name) {
    return Routine(target, name)
        .x64({0x51, 0x50})                       // push rcx; push rax
        .x64({0x48, 0x8d, 0x4c, 0x24, 24})       // lea rcx, [rsp + 24]
        .x64({0x48, 0x81, 0xe9, 0, 0x10, 0, 0})  // again: sub rcx, 4096
        .x64({0x84, 0x09})                       // test [rcx], cl
        .x64({0x48, 0x2d, 0, 0x10, 0, 0})        // sub rax, 4096
        .x64({0x77, 0xef})                       // ja again
        .x64({0x58, 0x59, 0xc3})                 // pop rax; pop rcx; ret
        .finish();
}

// msvcrt.dll has only forms of these two that may leave the text unterminated.
Object standard_vsnprintf(Target target) {
    return Routine(target, "vsnprintf")
        .reserve(56)
        .x64({0x4c, 0x89, 0x4c, 0x24, 40})              // mov [rsp + 40], r9: the arguments
        .x64({0x48, 0xc7, 0x44, 0x24, 32, 0, 0, 0, 0})  // mov [rsp + 32], 0: the locale
        .x64({0x4d, 0x89, 0xc1, 0x49, 0x89, 0xd0})      // mov r9, r8; mov r8, rdx
        .x64({0x48, 0x89, 0xca, 0xb9, 2, 0, 0, 0})      // mov rdx, rcx; mov ecx, 2: as C99 says
        .x64({0xe8}, x64_call, "__stdio_common_vsprintf")
        .release_and_return()
        .finish();
}

Object standard_snprintf(Target target) {
    return Routine(target, "snprintf")
        .x64({0x4c, 0x89, 0x4c, 0x24, 32})  // mov [rsp + 32], r9
        .x64({0x4c, 0x8d, 0x4c, 0x24, 32})  // lea r9, [rsp + 32]
        .jump("vsnprintf")
        .finish();
}

Object tls_directory(Target target) {
    Object object{.name = "the start-up code", .target = target};
    const SectionId zeros =
        object.sections.add({.kind = SectionKind::zeros, .alignment = 4, .zero_size = 4});
    const SymbolId index = object.symbols.add({.name = "_tls_index", .section = zeros});
    const SymbolId start = object.symbols.add({.name = thread_block.start});
    const SymbolId end = object.symbols.add({.name = thread_block.end});
    const SectionId directory =
        object.sections.add({.kind = SectionKind::constants,
                             .alignment = 8,
                             .bytes = std::vector<uint8_t>(sizeof(TlsDirectory)),
                             .relocations = {{offsetof(TlsDirectory, block_start), start},
                                             {offsetof(TlsDirectory, block_end), end},
                                             {offsetof(TlsDirectory, index), index}}});
    object.symbols.add({.name = tls_directory_name, .section = directory});
    return object;
}

}  // namespace

Object entry_point(const Options& options) {
    if (options.kind == OutputKind::shared_library) return library_entry(options.target);
    return executable_entry(options.target, options.main_function);
}

Object default_dll_main(Target target) {
    return Routine(target, "DllMain").x64({0xb8, 1, 0, 0, 0, 0xc3}).finish();  // mov eax, 1; ret
}

std::vector<Object> spare_routines(Target target) {
    std::vector<Object> routines;
    routines.push_back(calling_all(target, "__bc_construct", constructors));
    routines.push_back(calling_all(target, "__bc_destruct", destructors));
    routines.push_back(stack_probe(target, "__chkstk"));
    routines.push_back(stack_probe(target, "___chkstk_ms"));
    routines.push_back(standard_snprintf(target));
    routines.push_back(standard_vsnprintf(target));
    routines.push_back(tls_directory(target));
    // gcc's `main` calls this to run the constructors, which have run by then.
    routines.push_back(Routine(target, "__main").x64({0xc3}).finish());
    return routines;
}

bool provides(std::string_view symbol, const Program& /*program*/) {
    return has_word(names_of_base, symbol) || std::ranges::any_of(bounds, [&](const Bounds& each) {
               return symbol == each.start || symbol == each.end;
           });
}

uint64_t provided_address(std::string_view symbol, const Layout& layout, uint64_t base) {
    for (const Bounds& each : bounds) {
        if (symbol == each.start) return layout[each.first].address;
        if (symbol == each.end) return layout[each.last].end();
    }
    return base;
}

}  // namespace bc::linker::pe
