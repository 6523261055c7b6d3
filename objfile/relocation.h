// Relocations: the places in a section that depend on where symbols end up.
#pragma once

#include <cstdint>

#include "support/id.h"

namespace bc::objfile {

using SymbolId = Id<struct ObjectSymbolTag>;

// S is the symbol's address, A the addend, P the address of the field itself, and G the address of
// a slot that the linker makes for the symbol. So x86-64's `call` has the addend -4. A data field
// is overwritten whole, and an AArch64 instruction in its immediate bits.
//
// Calls, slots and `absolute64` reach any symbol. The other kinds need one that is defined in the
// same executable or library.
enum class RelocationKind : uint8_t {
    absolute64,        // S + A
    absolute32,        // S + A; only where the address does not move, as in debug sections
    relative32,        // S + A - P
    relative64,        // S + A - P
    section_offset32,  // S + A from the start of its section in the output: DWARF, Windows' TLS
    image_offset32,    // S + A from the start of the image: Windows' unwind tables
    tls_offset32,      // S + A from the start of its module's thread-local block
    tls_offset64,

    x64_call,           // S + A - P, through a stub if S is elsewhere; for `jmp` too
    x64_got,            // G + A - P, the slot holding S
    x64_tp_offset,      // S + A from the thread pointer; ELF executables only
    x64_got_tp_offset,  // G + A - P, the slot holding S from the thread pointer; any ELF output
    x64_tls_index,      // G + A - P, the slots being the argument of __tls_get_addr for S
    x64_tls_module,     // The same, for the start of this module's thread-local block
    x64_tlv,            // G + A - P, the slot holding the address of Mach-O's descriptor for S

    arm64_call,      // b, bl; through a stub if S is elsewhere
    arm64_branch19,  // b.cond, cbz, ldr (literal)
    arm64_branch14,  // tbz
    arm64_adr,
    arm64_page,      // adrp
    arm64_low12,     // add, or a load or store, whose own encoding gives the scale
    arm64_got_page,  // adrp and ldr of the slot holding S
    arm64_got_low12,
    arm64_got_page_offset,  // ldr of that slot, from the page where the table of slots starts
    arm64_tp_high12,        // add (shifted) and add of S + A from the thread pointer; executables
    arm64_tp_low12,
    arm64_got_tp_page,  // adrp and ldr of the slot holding S from the thread pointer
    arm64_got_tp_low12,
    arm64_tls_descriptor_page,  // adrp, ldr, add and blr of ELF's TLS descriptor for S
    arm64_tls_descriptor_load,
    arm64_tls_descriptor_add,
    arm64_tls_descriptor_call,
    arm64_tlv_page,  // adrp and ldr of the slot holding the address of Mach-O's descriptor for S
    arm64_tlv_low12,
};

struct Relocation {
    uint32_t offset = 0;  // Of the field, in its section.
    SymbolId symbol{};
    int32_t addend = 0;
    RelocationKind kind = RelocationKind::absolute64;
};

// The number of bytes that a relocation touches.
constexpr unsigned field_size(RelocationKind kind) {
    const bool wide = kind == RelocationKind::absolute64 || kind == RelocationKind::relative64 ||
                      kind == RelocationKind::tls_offset64;
    return wide ? 8 : 4;
}

}  // namespace bc::objfile
