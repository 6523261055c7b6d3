// Windows' convention gives each parameter one word of the stack, and passes the first four in the
// register for their position instead.
#include <algorithm>
#include <array>
#include <bit>

#include "backend-x64/convention.h"

namespace bc::x64 {
namespace {

constexpr std::array win64_argument_registers = {rcx, rdx, r8, r9};

uint8_t number_of(Reg reg) {
    return static_cast<uint8_t>(reg.index());
}

// Without a place. An aggregate travels as an integer of its size, whatever it holds, or else
// stays in memory.
Part part_for(const Shape& shape, PartKind in_memory) {
    if (shape.is_scalar())
        return {.kind = PartKind::scalar, .type = std::max(shape.type, Type::i32)};
    if (shape.size > 8 || !std::has_single_bit(shape.size)) return {.kind = in_memory};
    return {.kind = PartKind::piece,
            .type = shape.size == 8 ? Type::i64 : Type::i32,
            .size = shape.size};
}

}  // namespace

CallLayout Win64::lay_out(const Signature& signature, std::vector<Part>& parts) const {
    CallLayout layout;
    layout.first_part = static_cast<uint32_t>(parts.size());
    layout.is_variadic = signature.fixed_parameter_count.has_value();
    uint32_t position = 0;
    const auto place = [&](Part part) {
        part.stack_offset = 8 * position;
        if (position < win64_argument_registers.size()) {
            part.reg =
                number_of(is_float(part.type) ? xmm(position) : win64_argument_registers[position]);
        }
        parts.push_back(part);
        // A variadic function finds its floats among the integers.
        if (layout.is_variadic && is_float(part.type) && part.reg != on_stack) {
            part.type = integer_of_size(size_of(part.type));
            part.reg = number_of(win64_argument_registers[position]);
            parts.push_back(part);
        }
        ++position;
    };

    const bool has_result = signature.result.is_scalar() || signature.result.size != 0;
    Part result = part_for(signature.result, PartKind::result_address);
    if (has_result && result.kind == PartKind::result_address) place(result);
    for (uint32_t index = 0; index < signature.parameters.size(); ++index) {
        Part part = part_for(signature.parameters[index], PartKind::reference);
        part.parameter = index;
        place(part);
    }
    layout.argument_count = static_cast<uint32_t>(parts.size()) - layout.first_part;
    layout.stack_size = position > win64_argument_registers.size() ? 8 * position : 0;
    result.reg = number_of(is_float(result.type) ? xmm(0) : rax);
    if (has_result) parts.push_back(result);
    layout.result_count = has_result ? 1 : 0;
    return layout;
}

}  // namespace bc::x64
