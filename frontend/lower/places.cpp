// Where a value is in memory.

#include <bit>

#include "frontend/lower/lowering.h"
#include "frontend/program/references.h"

namespace bc::frontend::lower {
namespace {

Place place_of_global(Lowering& lowering, const Data& data) {
    ir::Builder& builder = lowering.builder;
    const bool is_thread_local = data.storage == ir::Storage::thread_local_variable;
    return {is_thread_local ? builder.thread_local_address(data.symbol)
                            : builder.symbol_address(data.symbol)};
}

Value scaled(Lowering& lowering, Value index, uint64_t size) {
    if (size == 1) return index;
    if (!std::has_single_bit(size))
        return lowering.builder.binary(ir::Op::mul, index, lowering.word(size));
    return lowering.builder.binary(ir::Op::shl, index, lowering.word(std::countr_zero(size)));
}

Place place_of_element(Lowering& lowering, const Element& element, Access access) {
    const Type& container = *element.base->type;
    const auto* fixed = element.index->as<Constant>();
    if (fixed && fixed->value.base) fixed = nullptr;
    Place first =
        container.is_pointer()
            ? Place{lower_scalar(lowering, *element.base)}
            : lower_place(lowering, *element.base, container.is_list() ? Access::contents : access);
    if (fixed && container.is(TypeKind::array)) return first + fixed->bits() * element.type->size;

    const Value index = lower_scalar(lowering, *element.index);
    lowering.move_to_if_known(element.offset);
    const auto field = [&](uint64_t offset) {
        return lowering.builder.load(ir::Type::i64, first.base, (first + offset).offset);
    };
    if (lowering.has_checks && !container.is_pointer()) {
        check_index(
            lowering, index,
            container.is_list() ? field(list_length_offset) : lowering.word(container.length),
            access);
    }
    if (container.is_list()) first = {field(list_pointer_offset)};
    if (fixed) return first + fixed->bits() * element.type->size;
    return {lowering.builder.binary(ir::Op::add, first.base,
                                    scaled(lowering, index, element.type->size)),
            first.offset};
}

Place place_of_temporary(Lowering& lowering, const Temporary& temporary) {
    const Place storage = place_of_local(lowering, *temporary.storage);
    lower_into(lowering, *temporary.value, storage);
    lowering.store(place_of_local(lowering, *temporary.is_made),
                   lowering.builder.constant(ir::Type::i8, 1));
    push_cleanup(lowering, {lowering.offset, temporary.cleanup});
    return storage;
}

}  // namespace

Place place_of_local(Lowering& lowering, const Local& local) {
    const bool is_in_frame = lowering.function.body.is_resumable && !local.is_parameter;
    Value& address = lowering.scratch.local_addresses[local.index];
    if (!address) {
        address = is_in_frame ? lowering.builder.parameter(0) : lowering.fresh(*local.type).base;
        if (lowering.variables) list_variable(lowering, local, address);
    }
    return Place{address} + (is_in_frame ? local.frame_offset : 0);
}

Place lower_place(Lowering& lowering, const Expr& expr, Access access) {
    switch (expr.kind) {
        case ExprKind::local: return place_of_local(lowering, *expr.as<Local>());
        case ExprKind::global: return place_of_global(lowering, *expr.as<Global>()->data);
        case ExprKind::field:
            return lower_place(lowering, *expr.as<Field>()->base, access) +
                   expr.as<Field>()->offset;
        case ExprKind::element: return place_of_element(lowering, *expr.as<Element>(), access);
        case ExprKind::temporary: return place_of_temporary(lowering, *expr.as<Temporary>());
        case ExprKind::dereference: {
            const Dereference& dereference = *expr.as<Dereference>();
            const Value pointer = lower_scalar(lowering, *dereference.pointer);
            lowering.move_to_if_known(dereference.offset);
            if (access == Access::contents) check_pointer(lowering, pointer, expr.type->size);
            return {pointer};
        }
        case ExprKind::sequence:
            lower_statements(lowering, expr.as<Sequence>()->statements);
            return lower_place(lowering, *expr.as<Sequence>()->value, access);
        case ExprKind::constant:
            if (const auto& constant = *expr.as<Constant>();
                expr.type->is_aggregate() && constant.value.base && !slice_parts(constant)) {
                return Place{lowering.builder.symbol_address(constant.value.base->symbol)} +
                       constant.value.offset;
            }
            [[fallthrough]];
        default: return lower_snapshot(lowering, expr);
    }
}

}  // namespace bc::frontend::lower
