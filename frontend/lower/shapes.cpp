#include "frontend/lower/shapes.h"

namespace bc::frontend {

void SignatureCache::add_leaves(const Type& type, uint64_t offset) {
    const auto add = [&](uint64_t at, ir::Type leaf) {
        leaves_.push_back({static_cast<uint32_t>(at), leaf});
    };
    if (type.is_scalar()) return add(offset, value_type(type));
    for (uint64_t index = 0; index < type.length; ++index)
        add_leaves(*type.element, offset + index * type.element->size);
    for (const Member& member : type.members) add_leaves(*member.type, offset + member.offset);
    if (const auto* record = type.as<RecordType>(); record && !record->virtual_table.empty()) {
        add(offset + record->table_offset, ir::Type::i64);
    }
    if (type.is(TypeKind::closure)) {
        add(offset, ir::Type::i64);
        add(offset + 8, ir::Type::i64);
    }
}

ir::Shape SignatureCache::shape_of(const Type& type) {
    if (type.is(TypeKind::none)) return {};
    if (type.is_scalar()) return ir::Shape::scalar(value_type(type), sign_of(type));
    leaves_.clear();
    if (type.size <= ir::max_size_with_leaves) add_leaves(type, 0);
    return ir::Shape::aggregate(static_cast<uint32_t>(type.size), type.alignment,
                                arena_.copy(leaves_));
}

ir::Signature SignatureCache::of(const FunctionType& function) {
    const uintptr_t key = reinterpret_cast<uintptr_t>(function.canonical) / alignof(Type);
    if (const auto found = signatures_.find(key); found != signatures_.end()) return found->second;
    const std::span<ir::Shape> shapes = arena_.array<ir::Shape>(function.parameters.size());
    for (size_t index = 0; index < shapes.size(); ++index) {
        const Type& type = *function.parameters[index].type;
        shapes[index] =
            is_passed_by_address(type) ? ir::Shape::scalar(ir::Type::i64) : shape_of(type);
    }
    return signatures_[key] = {shapes, shape_of(*function.result), {}};
}

ir::Signature SignatureCache::of_call(const FunctionType& function,
                                      std::span<Expr* const> arguments) {
    if (!function.is_c_variadic) return of(function);
    const std::span<ir::Shape> shapes = arena_.array<ir::Shape>(arguments.size());
    for (size_t index = 0; index < shapes.size(); ++index)
        shapes[index] = shape_of(*arguments[index]->type);
    return {shapes, shape_of(*function.result), static_cast<uint32_t>(function.parameters.size())};
}

}  // namespace bc::frontend
