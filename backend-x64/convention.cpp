#include "backend-x64/convention.h"

#include <algorithm>
#include <array>

#include "support/bits.h"

namespace bc::x64 {
namespace {

constexpr std::array argument_registers = {rdi, rsi, rdx, rcx, r8, r9};
constexpr std::array result_registers = {rax, rdx};
constexpr unsigned float_register_count = 8;

// Hands out the registers of a call in order.
class RegisterSupply {
public:
    explicit RegisterSupply(std::span<const Reg> integers) : integers_(integers) {}

    bool has(size_t integers, size_t floats) const {
        return integers <= integers_.size() && next_float_ + floats <= float_register_count;
    }
    bool has(Type type) const { return is_float(type) ? has(0, 1) : has(1, 0); }
    uint8_t take(Type type) {
        if (is_float(type)) return static_cast<uint8_t>(xmm(next_float_++).index());
        const Reg reg = integers_.front();
        integers_ = integers_.subspan(1);
        return static_cast<uint8_t>(reg.index());
    }

private:
    std::span<const Reg> integers_;
    unsigned next_float_ = 0;
};

// Compilers rely on callers to extend small integers to 32 bits.
Type promoted(Type type) {
    return std::max(type, Type::i32);
}

// Passes each eight bytes of an aggregate in the kind of register that its leaves ask for, if the
// aggregate is small and aligned and all of it fits.
bool pass_in_pieces(const Shape& shape, uint32_t parameter, RegisterSupply& supply,
                    std::vector<Part>& parts) {
    if (shape.size > 16) return false;
    std::array<Type, 2> classes = {Type::none, Type::none};
    for (const Leaf& leaf : shape.leaves) {
        if (leaf.offset % size_of(leaf.type) != 0) return false;
        Type& merged = classes[leaf.offset / 8];
        merged = std::min(merged, is_float(leaf.type) ? Type::f64 : Type::i64);
    }
    const auto count = [&](Type type) {
        return static_cast<size_t>(std::count(classes.begin(), classes.end(), type));
    };
    if (!supply.has(count(Type::i64), count(Type::f64))) return false;

    for (uint32_t offset = 0; offset < shape.size; offset += 8) {
        Type type = classes[offset / 8];
        if (type == Type::none) continue;
        const uint32_t size = std::min(shape.size - offset, 8U);
        if (size <= 4) type = is_float(type) ? Type::f32 : Type::i32;
        parts.push_back({PartKind::piece, type, supply.take(type), parameter, offset, size, 0});
    }
    return true;
}

void lay_out_result(const Shape& shape, std::vector<Part>& parts) {
    RegisterSupply supply(result_registers);
    if (shape.is_scalar()) {
        parts.push_back({PartKind::scalar, promoted(shape.type), supply.take(shape.type)});
    } else if (shape.is_aggregate() && !pass_in_pieces(shape, 0, supply, parts)) {
        parts.push_back({PartKind::result_address, Type::i64, supply.take(Type::i64)});
    }
}

}  // namespace

CallLayout SystemV::lay_out(const Signature& signature, std::vector<Part>& parts) const {
    CallLayout layout;
    layout.first_part = static_cast<uint32_t>(parts.size());
    layout.is_variadic = signature.fixed_parameter_count.has_value();
    RegisterSupply supply(argument_registers);
    if (signature.result.is_aggregate()) {
        lay_out_result(signature.result, parts);
        const bool is_in_memory =
            parts.size() > layout.first_part && parts.back().kind == PartKind::result_address;
        parts.resize(layout.first_part + (is_in_memory ? 1 : 0));
        if (is_in_memory) parts.back().reg = supply.take(Type::i64);
    }

    const auto take_stack = [&](uint32_t size, uint32_t alignment) {
        const uint64_t offset = align_up(layout.stack_size, std::clamp(alignment, 8U, 16U));
        layout.stack_size = static_cast<uint32_t>(align_up(offset + size, 8));
        return static_cast<uint32_t>(offset);
    };
    for (uint32_t index = 0; index < signature.parameters.size(); ++index) {
        const Shape& shape = signature.parameters[index];
        if (shape.is_scalar()) {
            const bool fits = supply.has(shape.type);
            parts.push_back({PartKind::scalar, promoted(shape.type),
                             fits ? supply.take(shape.type) : on_stack, index, 0, 0,
                             fits ? 0 : take_stack(8, 8)});
        } else if (!pass_in_pieces(shape, index, supply, parts)) {
            parts.push_back({PartKind::stack_copy, Type::i64, on_stack, index, 0, shape.size,
                             take_stack(shape.size, shape.alignment)});
        }
    }
    layout.argument_count = static_cast<uint32_t>(parts.size()) - layout.first_part;
    lay_out_result(signature.result, parts);
    layout.result_count =
        static_cast<uint32_t>(parts.size()) - layout.first_part - layout.argument_count;
    return layout;
}

}  // namespace bc::x64
