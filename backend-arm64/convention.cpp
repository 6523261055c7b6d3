#include "backend-arm64/convention.h"

#include <algorithm>

#include "support/bits.h"

namespace bc::arm64 {
namespace {

constexpr unsigned register_count = 8;

// The member type of an aggregate that is one to four floats of a kind, with no padding.
Type homogeneous_type(const Shape& shape) {
    if (shape.size > max_size_with_leaves || shape.leaves.empty()) return Type::none;
    const Type type = shape.leaves.front().type;
    if (!is_float(type) || shape.size > 4 * size_of(type)) return Type::none;
    unsigned filled = 0;
    for (const Leaf& leaf : shape.leaves) {
        if (leaf.type != type) return Type::none;
        filled |= 1U << leaf.offset / size_of(type);
    }
    return filled == (1U << shape.size / size_of(type)) - 1 ? type : Type::none;
}

bool travels_by_address(const Shape& shape) {
    return shape.size > 16 && homogeneous_type(shape) == Type::none;
}

// Places the arguments of one call, or its result, in order.
class Placer {
public:
    Placer(std::vector<Part>& parts, bool packs_stack) : parts_(parts), packs_stack_(packs_stack) {}

    uint32_t stack_size() const { return stack_size_; }

    void start_variadic_part() {
        next_ = {register_count, register_count};
        packs_stack_ = false;
    }

    void place(const Shape& shape, uint32_t parameter) {
        if (shape.is_scalar()) return place_scalar(PartKind::scalar, shape.type, parameter);
        if (travels_by_address(shape))
            return place_scalar(PartKind::reference, Type::i64, parameter);
        if (shape.size != 0) place_aggregate(shape, parameter);
    }

private:
    unsigned& next_for(Type type) { return next_[static_cast<size_t>(bank_of(type))]; }

    uint8_t take_register(Type type) {
        const unsigned number = next_for(type)++;
        return static_cast<uint8_t>((is_float(type) ? v(number) : x(number)).index());
    }

    uint32_t take_stack(uint32_t size, uint32_t alignment) {
        const uint64_t offset = align_up(stack_size_, alignment);
        stack_size_ = static_cast<uint32_t>(align_up(offset + size, std::min(alignment, 8U)));
        return static_cast<uint32_t>(offset);
    }

    // Apple relies on small integers being extended to 32 bits in registers.
    void place_scalar(PartKind kind, Type type, uint32_t parameter) {
        if (next_for(type) < register_count) {
            return parts_.push_back(
                {kind, std::max(type, Type::i32), take_register(type), parameter});
        }
        if (!packs_stack_) type = std::max(type, Type::i32);
        const uint32_t offset = take_stack(size_of(type), packs_stack_ ? size_of(type) : 8);
        parts_.push_back({kind, type, on_stack, parameter, 0, 0, offset});
    }

    // One that does not fit goes to the stack whole, and leaves no register for later arguments.
    void place_aggregate(const Shape& shape, uint32_t parameter) {
        const Type member = homogeneous_type(shape);
        const Type type = member == Type::none ? Type::i64 : member;
        const uint32_t step = size_of(type);
        unsigned& next = next_for(type);
        if (type == Type::i64 && shape.alignment >= 16) next += next % 2;
        if (next + (shape.size + step - 1) / step > register_count) {
            next = register_count;
            const uint32_t alignment = std::clamp(shape.alignment, packs_stack_ ? step : 8, 16U);
            return parts_.push_back({PartKind::stack_copy, Type::i64, on_stack, parameter, 0,
                                     shape.size, take_stack(shape.size, alignment)});
        }
        for (uint32_t offset = 0; offset < shape.size; offset += step) {
            const uint32_t size = std::min(shape.size - offset, step);
            const Type piece = type == Type::i64 && size <= 4 ? Type::i32 : type;
            parts_.push_back(
                {PartKind::piece, piece, take_register(type), parameter, offset, size, 0});
        }
    }

    std::vector<Part>& parts_;
    bool packs_stack_;
    std::array<unsigned, 2> next_ = {0, 0};
    uint32_t stack_size_ = 0;
};

}  // namespace

CallLayout Aapcs::lay_out(const Signature& signature, std::vector<Part>& parts) const {
    const auto first = static_cast<uint32_t>(parts.size());
    const bool returns_in_memory = travels_by_address(signature.result);
    if (returns_in_memory) parts.push_back({PartKind::result_address, Type::i64, 8});
    Placer arguments(parts, is_apple_);
    for (uint32_t index = 0; index < signature.parameters.size(); ++index) {
        if (is_apple_ && signature.fixed_parameter_count == index) arguments.start_variadic_part();
        arguments.place(signature.parameters[index], index);
    }
    const auto first_result = static_cast<uint32_t>(parts.size());
    if (!returns_in_memory) Placer(parts, false).place(signature.result, 0);
    return {first, first_result - first, static_cast<uint32_t>(parts.size()) - first_result,
            arguments.stack_size(), signature.fixed_parameter_count.has_value()};
}

}  // namespace bc::arm64
