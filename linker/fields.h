// Each relocation is a choice of two things: what it refers to, and the field that receives it. One
// table says both, for the linker of files and for the one of memory.
#pragma once

#include <array>
#include <cstdint>

#include "objfile/bytes.h"
#include "objfile/relocation.h"
#include "support/target.h"

namespace bc::linker {

enum class Referent : uint8_t {
    address,
    callee,  // The address, or that of a stub.
    section_offset,
    image_offset,
    tls_offset,
    tp_offset,
    // The rest are addresses of slots, named for what the slots hold.
    address_slot,
    tp_offset_slot,
    tls_index_slot,
    tls_module_slot,
    tls_descriptor_slot,
    tlv_slot,
    // Only a stub uses these two, and then stands for its function wherever the address is taken.
    chosen_slot,  // What an indirect function returns.
    jump_slot,    // An imported function.
};

// The value is the symbol's address as it stands.
constexpr bool is_direct(Referent referent) {
    return referent <= Referent::callee;
}

constexpr bool is_slot(Referent referent) {
    return referent >= Referent::address_slot;
}

constexpr bool is_thread_local(Referent referent) {
    using enum Referent;
    return referent == tls_offset || referent == tp_offset ||
           (referent >= tp_offset_slot && referent <= tlv_slot);
}

enum class Field : uint8_t {
    none,
    word64,
    word32,
    distance64,
    distance32,
    // The rest are parts of AArch64 instructions.
    branch26,
    branch19,
    branch14,
    adr,
    page,
    low12,
    high12,
    scaled15,  // The offset of a load, from the page where the slots start.
};

struct Recipe {
    Referent referent;
    Field field;
};

constexpr Recipe work_out_recipe(objfile::RelocationKind kind) {
    using enum objfile::RelocationKind;
    using enum Referent;
    using enum Field;
    switch (kind) {
        case absolute64: return {address, word64};
        case absolute32: return {address, word32};
        case relative32: return {address, distance32};
        case relative64: return {address, distance64};
        case section_offset32: return {section_offset, word32};
        case image_offset32: return {image_offset, word32};
        case tls_offset32: return {tls_offset, word32};
        case tls_offset64: return {tls_offset, word64};
        case x64_call: return {callee, distance32};
        case x64_got: return {address_slot, distance32};
        case x64_tp_offset: return {tp_offset, word32};
        case x64_got_tp_offset: return {tp_offset_slot, distance32};
        case x64_tls_index: return {tls_index_slot, distance32};
        case x64_tls_module: return {tls_module_slot, distance32};
        case x64_tlv: return {tlv_slot, distance32};
        case arm64_call: return {callee, branch26};
        case arm64_branch19: return {callee, branch19};
        case arm64_branch14: return {callee, branch14};
        case arm64_adr: return {address, adr};
        case arm64_page: return {address, page};
        case arm64_low12: return {address, low12};
        case arm64_got_page: return {address_slot, page};
        case arm64_got_low12: return {address_slot, low12};
        case arm64_got_page_offset: return {address_slot, scaled15};
        case arm64_tp_high12: return {tp_offset, high12};
        case arm64_tp_low12: return {tp_offset, low12};
        case arm64_got_tp_page: return {tp_offset_slot, page};
        case arm64_got_tp_low12: return {tp_offset_slot, low12};
        case arm64_tls_descriptor_page: return {tls_descriptor_slot, page};
        case arm64_tls_descriptor_load:
        case arm64_tls_descriptor_add: return {tls_descriptor_slot, low12};
        case arm64_tls_descriptor_call: return {tls_descriptor_slot, none};
        case arm64_tlv_page: return {tlv_slot, page};
        case arm64_tlv_low12: return {tlv_slot, low12};
    }
    return {address, none};
}

// A look-up, since this is asked twice for every relocation.
inline Recipe recipe_of(objfile::RelocationKind kind) {
    static constexpr auto recipes = [] {
        std::array<Recipe, 256> table{};
        for (size_t index = 0; index < table.size(); ++index) {
            table[index] = work_out_recipe(static_cast<objfile::RelocationKind>(index));
        }
        return table;
    }();
    return recipes[static_cast<uint8_t>(kind)];
}

// The fields of AArch64 instructions.
bool fill_instruction(Field field, uint8_t* bytes, uint64_t value, uint64_t place);

// Writes `value` into the field at `bytes`, whose address at run time is `place`. Returns whether
// it fits.
inline bool fill_field(Field field, uint8_t* bytes, uint64_t value, uint64_t place) {
    switch (field) {
        case Field::distance32:
            objfile::store(bytes, static_cast<uint32_t>(value - place));
            return fits_signed(static_cast<int64_t>(value - place), 32);
        case Field::word32:
            objfile::store(bytes, static_cast<uint32_t>(value));
            return fits_signed(static_cast<int64_t>(value), 32);
        case Field::distance64: objfile::store(bytes, value - place); return true;
        case Field::word64: objfile::store(bytes, value); return true;
        default: return fill_instruction(field, bytes, value, place);
    }
}

// A stub jumps to the address in a slot.
constexpr uint32_t stub_size(Arch arch) {
    return arch == Arch::x86_64 ? 8 : 12;
}
void write_stub(Arch arch, uint8_t* bytes, uint64_t place, uint64_t slot);

}  // namespace bc::linker
