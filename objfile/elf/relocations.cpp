// ELF's numbers for our relocations.
#include <array>

#include "objfile/arm64_fields.h"
#include "objfile/elf/elf.h"
#include "support/error.h"

namespace bc::objfile::elf {
namespace {

using enum RelocationKind;

struct Pair {
    RelocationKind kind;
    uint32_t type;
};

// The first type of each kind is the one that is written.
constexpr auto x64_types = std::to_array<Pair>({
    {x64_call, R_X86_64_PLT32},
    {relative32, R_X86_64_PC32},
    {relative32, R_X86_64_GOTPC32},
    {absolute64, R_X86_64_64},
    {absolute32, R_X86_64_32},
    {absolute32, R_X86_64_32S},
    {section_offset32, R_X86_64_32},
    {relative64, R_X86_64_PC64},
    {tls_offset32, R_X86_64_DTPOFF32},
    {tls_offset64, R_X86_64_DTPOFF64},
    {x64_got, R_X86_64_GOTPCREL},
    {x64_got, R_X86_64_GOTPCRELX},
    {x64_got, R_X86_64_REX_GOTPCRELX},
    {x64_tp_offset, R_X86_64_TPOFF32},
    {x64_got_tp_offset, R_X86_64_GOTTPOFF},
    {x64_tls_index, R_X86_64_TLSGD},
    {x64_tls_module, R_X86_64_TLSLD},
});

constexpr auto arm64_types = std::to_array<Pair>({
    {arm64_call, R_AARCH64_CALL26},
    {arm64_call, R_AARCH64_JUMP26},
    {arm64_page, R_AARCH64_ADR_PREL_PG_HI21},
    {arm64_page, R_AARCH64_ADR_PREL_PG_HI21_NC},
    {arm64_low12, R_AARCH64_ADD_ABS_LO12_NC},
    {arm64_low12, R_AARCH64_LDST8_ABS_LO12_NC},
    {arm64_low12, R_AARCH64_LDST16_ABS_LO12_NC},
    {arm64_low12, R_AARCH64_LDST32_ABS_LO12_NC},
    {arm64_low12, R_AARCH64_LDST64_ABS_LO12_NC},
    {arm64_low12, R_AARCH64_LDST128_ABS_LO12_NC},
    {absolute64, R_AARCH64_ABS64},
    {absolute32, R_AARCH64_ABS32},
    {section_offset32, R_AARCH64_ABS32},
    {relative32, R_AARCH64_PREL32},
    {relative64, R_AARCH64_PREL64},
    {tls_offset64, R_AARCH64_TLS_DTPREL},
    {arm64_branch19, R_AARCH64_CONDBR19},
    {arm64_branch19, R_AARCH64_LD_PREL_LO19},
    {arm64_branch14, R_AARCH64_TSTBR14},
    {arm64_adr, R_AARCH64_ADR_PREL_LO21},
    {arm64_got_page, R_AARCH64_ADR_GOT_PAGE},
    {arm64_got_low12, R_AARCH64_LD64_GOT_LO12_NC},
    {arm64_got_page_offset, R_AARCH64_LD64_GOTPAGE_LO15},
    {arm64_tp_high12, R_AARCH64_TLSLE_ADD_TPREL_HI12},
    {arm64_tp_low12, R_AARCH64_TLSLE_ADD_TPREL_LO12_NC},
    {arm64_tp_low12, R_AARCH64_TLSLE_LDST8_TPREL_LO12_NC},
    {arm64_tp_low12, R_AARCH64_TLSLE_LDST16_TPREL_LO12_NC},
    {arm64_tp_low12, R_AARCH64_TLSLE_LDST32_TPREL_LO12_NC},
    {arm64_tp_low12, R_AARCH64_TLSLE_LDST64_TPREL_LO12_NC},
    {arm64_tp_low12, R_AARCH64_TLSLE_LDST128_TPREL_LO12_NC},
    {arm64_got_tp_page, R_AARCH64_TLSIE_ADR_GOTTPREL_PAGE21},
    {arm64_got_tp_low12, R_AARCH64_TLSIE_LD64_GOTTPREL_LO12_NC},
    {arm64_tls_descriptor_page, R_AARCH64_TLSDESC_ADR_PAGE21},
    {arm64_tls_descriptor_load, R_AARCH64_TLSDESC_LD64_LO12},
    {arm64_tls_descriptor_add, R_AARCH64_TLSDESC_ADD_LO12},
    {arm64_tls_descriptor_call, R_AARCH64_TLSDESC_CALL},
});

std::span<const Pair> types_of(Arch arch) {
    if (arch == Arch::x86_64) return x64_types;
    return arm64_types;
}

// Which of a kind's types, in the order of the table, suits the instruction.
unsigned variant_of(RelocationKind kind, uint32_t instruction) {
    if (kind == arm64_call) return instruction >> 31 ? 0 : 1;
    if (kind == arm64_branch19) return (instruction & 0x3b00'0000) == 0x1800'0000 ? 1 : 0;
    const bool scaled =
        (kind == arm64_low12 || kind == arm64_tp_low12) && is_load_or_store(instruction);
    return scaled ? offset_scale(instruction) + 1 : 0;
}

}  // namespace

std::optional<RelocationKind> relocation_kind(Arch arch, uint32_t type) {
    for (const Pair& pair : types_of(arch)) {
        if (pair.type == type) return pair.kind;
    }
    return std::nullopt;
}

uint32_t relocation_type(Arch arch, RelocationKind kind, uint32_t instruction) {
    unsigned variant = variant_of(kind, instruction);
    for (const Pair& pair : types_of(arch)) {
        if (pair.kind == kind && variant-- == 0) return pair.type;
    }
    internal_error("a relocation has no ELF type");
}

}  // namespace bc::objfile::elf
