#include "linker/elf/start_up.h"

#include <array>

#include "linker/routine.h"

namespace bc::linker::elf {
namespace {

using objfile::Object;
using enum objfile::RelocationKind;

// Calls `callee` with null for the arguments from `first_null` to the fourth.
Object forward(Target target, std::string_view name, std::string_view callee, unsigned first_null) {
    constexpr std::array<uint8_t, 4> edi_esi_edx_ecx = {0xff, 0xf6, 0xd2, 0xc9};
    Routine routine(target, name);
    for (unsigned argument = first_null; argument < 4; ++argument) {
        if (target.arch == Arch::x86_64) {
            routine.x64({0x31, edi_esi_edx_ecx[argument]});  // xor
        } else {
            routine.arm64(0xd280'0000 | argument);  // mov xN, 0
        }
    }
    return routine.jump(callee).finish();
}

Object doing_nothing(Target target, std::string_view name) {
    Routine routine(target, name);
    return (target.arch == Arch::x86_64 ? routine.x64({0xc3}) : routine.arm64(0xd65f'03c0))
        .finish();
}

// In a static executable, the slots that it is given hold the offset from the thread pointer.
Object static_tls_get_addr(Target target) {
    return Routine(target, "__tls_get_addr")
        .x64({0x64, 0x48, 0x8b, 0x04, 0x25, 0, 0, 0, 0})  // mov rax, fs:0
        .x64({0x48, 0x03, 0x47, 0x08})                    // add rax, [rdi + 8]
        .x64({0xc3})                                      // ret
        .finish();
}

}  // namespace

// __libc_start_main(main, argc, argv, null, null, the loader's finisher, the end of the stack)
Object entry_point(Target target, std::string_view main) {
    Routine start(target, "_start");
    if (target.arch == Arch::x86_64) {
        return start
            .x64({0x31, 0xed})                           // xor ebp, ebp
            .x64({0x49, 0x89, 0xd1})                     // mov r9, rdx
            .x64({0x5e, 0x48, 0x89, 0xe2})               // pop rsi; mov rdx, rsp
            .x64({0x48, 0x83, 0xe4, 0xf0, 0x50, 0x54})   // and rsp, -16; push rax; push rsp
            .x64({0x45, 0x31, 0xc0, 0x31, 0xc9})         // xor r8d, r8d; xor ecx, ecx
            .x64({0x48, 0x8b, 0x3d}, x64_got, main)      // mov rdi, main
            .x64({0xe8}, x64_call, "__libc_start_main")  // call
            .x64({0xf4})                                 // hlt
            .finish();
    }
    return start
        .arm64(0xd280'001d)                                   // mov x29, 0
        .arm64(0xd280'001e)                                   // mov x30, 0
        .arm64(0xaa00'03e5)                                   // mov x5, x0
        .arm64(0xf940'03e1)                                   // ldr x1, [sp]
        .arm64(0x9100'23e2)                                   // add x2, sp, 8
        .arm64(0x9100'03e6)                                   // mov x6, sp
        .arm64(0x9000'0000, arm64_got_page, main)             // adrp x0
        .arm64(0xf940'0000, arm64_got_low12, main)            // ldr x0, [x0]
        .arm64(0xd280'0003)                                   // mov x3, 0
        .arm64(0xd280'0004)                                   // mov x4, 0
        .arm64(0x9400'0000, arm64_call, "__libc_start_main")  // bl
        .arm64(0xd420'0000)                                   // brk 0
        .finish();
}

std::vector<Object> spare_routines(Target target, bool is_static) {
    std::vector<Object> routines;
    if (is_static) {
        for (const char* name : {"_init", "_fini"}) routines.push_back(doing_nothing(target, name));
        routines.push_back(doing_nothing(target, "_dl_relocate_static_pie"));
        if (target.arch == Arch::x86_64) routines.push_back(static_tls_get_addr(target));
    } else {
        routines.push_back(forward(target, "atexit", "__cxa_atexit", 1));
        routines.push_back(forward(target, "at_quick_exit", "__cxa_at_quick_exit", 1));
        routines.push_back(forward(target, "pthread_atfork", "__register_atfork", 3));
    }
    return routines;
}

}  // namespace bc::linker::elf
