// Expressions whose value fits a register, and conditions.

#include <bit>

#include "frontend/lower/lowering.h"
#include "support/error.h"

namespace bc::frontend::lower {
namespace {

using ir::Condition;
using ir::Op;
using syntax::BinaryOp;
using syntax::UnaryOp;

template <typename T>
struct ByType {
    T for_signed;
    T for_unsigned;
    T for_real;

    T pick(const Type& type) const {
        return type.is(TypeKind::real) ? for_real : type.is_signed ? for_signed : for_unsigned;
    }
};

// Both are in the order of `BinaryOp`. The checker allows reals only where they have an entry.
constexpr auto operations = std::to_array<ByType<Op>>({
    {Op::add, Op::add, Op::fadd},
    {Op::sub, Op::sub, Op::fsub},
    {Op::mul, Op::mul, Op::fmul},
    {Op::sdiv, Op::udiv, Op::fdiv},
    {Op::srem, Op::urem, {}},
    {Op::bit_and, Op::bit_and, {}},
    {Op::bit_or, Op::bit_or, {}},
    {Op::bit_xor, Op::bit_xor, {}},
    {Op::shl, Op::shl, {}},
    {Op::ashr, Op::lshr, {}},
    {Op::lshr, Op::lshr, {}},
});

constexpr auto comparisons = std::to_array<ByType<Condition>>({
    {Condition::eq, Condition::eq, Condition::feq},
    {Condition::ne, Condition::ne, Condition::fne},
    {Condition::slt, Condition::ult, Condition::flt},
    {Condition::sle, Condition::ule, Condition::fle},
    {Condition::sgt, Condition::ugt, Condition::fgt},
    {Condition::sge, Condition::uge, Condition::fge},
});

Value lower_constant(Lowering& lowering, const Constant& constant) {
    const ir::Type type = value_type(*constant.type);
    if (ir::is_float(type))
        return lowering.builder.float_constant(type, std::bit_cast<double>(constant.bits()));
    return constant.value.base ? lower_address(lowering, constant.value)
                               : lowering.builder.constant(type, constant.bits());
}

Value lower_unary(Lowering& lowering, const Unary& unary) {
    ir::Builder& builder = lowering.builder;
    const Value operand = lower_scalar(lowering, *unary.operand);
    if (unary.op == UnaryOp::not_)
        return builder.compare(Condition::eq, operand, builder.constant(ir::Type::i8, 0));
    if (unary.op == UnaryOp::complement) return builder.unary(Op::bit_not, operand);
    return builder.unary(unary.type->is(TypeKind::real) ? Op::fneg : Op::neg, operand);
}

Value lower_binary(Lowering& lowering, const Binary& binary) {
    const Value right = lower_scalar(lowering, *binary.right);
    const Value left = lower_scalar(lowering, *binary.left);
    return lower_operation(lowering, binary.op, *binary.left->type, left, right, *binary.right);
}

Value lower_convert(Lowering& lowering, const Convert& convert) {
    const Type& from = *convert.operand->type;
    const Type& to = *convert.type;
    const Value operand = lower_scalar(lowering, *convert.operand);
    if (to.is(TypeKind::boolean) && from.is_pointer())
        return lowering.builder.compare(Condition::ne, operand, lowering.word(0));
    const ir::Sign sign = to.is_pointer() ? ir::Sign::is_unsigned : sign_of(from);
    return lowering.builder.convert(operand, sign, value_type(to), sign_of(to));
}

// The place may be on a line of its own, which what follows should not count as.
Value lower_load(Lowering& lowering, const Expr& place) {
    const uint32_t offset = lowering.offset;
    const uint32_t line = lowering.builder.position().line;
    const Value value = lowering.load(*place.type, lower_place(lowering, place));
    if (lowering.builder.position().line != line) lowering.move_to_if_known(offset);
    return value;
}

}  // namespace

Value lower_address(Lowering& lowering, Address address) {
    if (!address.base) return lowering.word(address.offset);
    return lowering.address_of(Place{lowering.builder.symbol_address(address.base->symbol)} +
                               address.offset);
}

Value lower_operation(Lowering& lowering, BinaryOp op, const Type& type, Value left, Value right,
                      const Expr& right_expr) {
    const auto index = static_cast<size_t>(op);
    if (index >= operations.size()) {
        return lowering.builder.compare(comparisons[index - operations.size()].pick(type), left,
                                        right);
    }
    const Op operation = operations[index].pick(type);
    if (ir::is_division(operation)) {
        const auto* divisor = right_expr.as<Constant>();
        if (!divisor || divisor->bits() == 0) check_divisor(lowering, right);
    }
    return lowering.builder.binary(operation, left, right);
}

Value lower_scalar(Lowering& lowering, const Expr& expr) {
    switch (expr.kind) {
        case ExprKind::constant: return lower_constant(lowering, *expr.as<Constant>());
        case ExprKind::unary: return lower_unary(lowering, *expr.as<Unary>());
        case ExprKind::binary: return lower_binary(lowering, *expr.as<Binary>());
        case ExprKind::convert: return lower_convert(lowering, *expr.as<Convert>());
        case ExprKind::call: return lower_call(lowering, *expr.as<Call>());
        case ExprKind::address:
            // An address that the compiler takes, as for an `Any` or a method, will be used.
            return lowering.address_of(
                lower_place(lowering, *expr.as<AddressOf>()->place,
                            expr.is_written_address ? Access::address_only : Access::contents));
        case ExprKind::sequence:
            lower_statements(lowering, expr.as<Sequence>()->statements);
            return lower_scalar(lowering, *expr.as<Sequence>()->value);
        case ExprKind::pending: internal_error("an expression never got its type");
        default: return lower_load(lowering, expr);
    }
}

void lower_branch(Lowering& lowering, const Expr& condition, BlockId if_true, BlockId if_false) {
    ir::Builder& builder = lowering.builder;
    if (const auto* logical = condition.as<Logical>()) {
        const BlockId undecided = builder.make_block();
        lower_branch(lowering, *logical->left, logical->is_and ? undecided : if_true,
                     logical->is_and ? if_false : undecided);
        builder.start(undecided);
        lower_branch(lowering, *logical->right, if_true, if_false);
    } else if (const auto* negation = condition.as<Unary>()) {
        lower_branch(lowering, *negation->operand, if_false, if_true);
    } else if (const auto* constant = condition.as<Constant>()) {
        builder.jump(constant->bits() != 0 ? if_true : if_false);
    } else {
        builder.branch(lower_scalar(lowering, condition), if_true, if_false);
    }
}

}  // namespace bc::frontend::lower
