#include "frontend/lower/shapes.h"

namespace bc::frontend {
namespace {

template <typename Visit>
void for_each_leaf(const Type& type, uint64_t offset, const Visit& visit) {
    const auto add = [&](uint64_t at, ir::Type leaf) {
        visit(ir::Leaf{static_cast<uint32_t>(at), leaf});
    };
    if (type.is_scalar()) return add(offset, value_type(type));
    for (uint64_t index = 0; index < type.length && type.size != 0; ++index)
        for_each_leaf(*type.element, offset + index * type.element->size, visit);
    for (const Member& member : type.members)
        for_each_leaf(*member.type, offset + member.offset, visit);
    if (const auto* record = type.as<RecordType>(); record && !record->virtual_table.empty()) {
        add(offset + record->table_offset, ir::Type::i64);
    }
    if (type.is(TypeKind::closure)) {
        add(offset, ir::Type::i64);
        add(offset + 8, ir::Type::i64);
    }
}

std::span<const ir::Leaf> leaves_of(const Type& type, Arena& arena) {
    if (type.size > ir::max_size_with_leaves) return {};
    size_t count = 0;
    for_each_leaf(type, 0, [&](ir::Leaf) { ++count; });
    const std::span<ir::Leaf> leaves = arena.array<ir::Leaf>(count);
    ir::Leaf* next = leaves.data();
    for_each_leaf(type, 0, [&](ir::Leaf leaf) { *next++ = leaf; });
    return leaves;
}

ir::Shape shape_of(const Type& type, Arena& arena) {
    if (type.is(TypeKind::none)) return {};
    if (type.is_scalar()) return ir::Shape::scalar(value_type(type), sign_of(type));
    return ir::Shape::aggregate(static_cast<uint32_t>(type.size), type.alignment,
                                leaves_of(type, arena));
}

}  // namespace

ir::Signature signature_of(const FunctionType& function, std::span<Expr* const> arguments,
                           Arena& arena) {
    const size_t fixed = function.parameters.size();
    const std::span<ir::Shape> shapes = arena.array<ir::Shape>(std::max(fixed, arguments.size()));
    for (size_t index = 0; index < shapes.size(); ++index) {
        const Type& type =
            index < fixed ? *function.parameters[index].type : *arguments[index]->type;
        const bool is_address = index < fixed && type.is_aggregate() && is_passed_by_address(type);
        shapes[index] = is_address ? ir::Shape::scalar(ir::Type::i64) : shape_of(type, arena);
    }
    ir::Signature signature = {shapes, shape_of(*function.result, arena), {}};
    if (function.is_c_variadic) signature.fixed_parameter_count = static_cast<uint32_t>(fixed);
    return signature;
}

}  // namespace bc::frontend
