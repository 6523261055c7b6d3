#include "linker/fields.h"

#include <array>

#include "objfile/arm64_fields.h"

namespace bc::linker {
namespace {

using objfile::load;
using objfile::store;

void set_bits(uint8_t* instruction, unsigned first, unsigned count, uint64_t value) {
    const uint32_t mask = ((1U << count) - 1) << first;
    const auto bits = static_cast<uint32_t>(value << first);
    store(instruction, (load<uint32_t>(instruction) & ~mask) | (bits & mask));
}

bool set_branch(uint8_t* instruction, unsigned first, unsigned count, int64_t distance) {
    set_bits(instruction, first, count, static_cast<uint64_t>(distance >> 2));
    return distance % 4 == 0 && fits_signed(distance >> 2, count);
}

bool set_adr(uint8_t* instruction, int64_t distance) {
    set_bits(instruction, 29, 2, static_cast<uint64_t>(distance));
    set_bits(instruction, 5, 19, static_cast<uint64_t>(distance >> 2));
    return fits_signed(distance, 21);
}

bool set_offset(uint8_t* instruction, uint64_t offset) {
    const unsigned scale = objfile::offset_scale(load<uint32_t>(instruction));
    set_bits(instruction, 10, 12, offset >> scale);
    return offset % (1U << scale) == 0 && fits_unsigned(offset >> scale, 12);
}

}  // namespace

bool fill_instruction(Field field, uint8_t* bytes, uint64_t value, uint64_t place) {
    const auto distance = static_cast<int64_t>(value - place);
    switch (field) {
        case Field::branch26: return set_branch(bytes, 0, 26, distance);
        case Field::branch19: return set_branch(bytes, 5, 19, distance);
        case Field::branch14: return set_branch(bytes, 5, 14, distance);
        case Field::adr: return set_adr(bytes, distance);
        case Field::page:
            return set_adr(bytes, static_cast<int64_t>((value >> 12) - (place >> 12)));
        case Field::low12: return set_offset(bytes, value & 0xfff);
        case Field::high12: return set_offset(bytes, value >> 12);
        case Field::scaled15: return set_offset(bytes, value);
        default: return true;
    }
}

void write_stub(Arch arch, uint8_t* bytes, uint64_t place, uint64_t slot) {
    if (arch == Arch::x86_64) {
        // jmp [rip + slot]; int3; int3
        store(bytes, std::array<uint8_t, 8>{0xff, 0x25, 0, 0, 0, 0, 0xcc, 0xcc});
        fill_field(Field::distance32, bytes + 2, slot, place + 6);
    } else {
        // adrp x16, slot; ldr x16, [x16, slot]; br x16
        store(bytes, std::array<uint32_t, 3>{0x9000'0010, 0xf940'0210, 0xd61f'0200});
        fill_instruction(Field::page, bytes, slot, place);
        fill_instruction(Field::low12, bytes + 4, slot, place + 4);
    }
}

}  // namespace bc::linker
