#include "frontend/program/references.h"

#include <algorithm>
#include <cstring>

namespace bc::frontend {
namespace {

class Collector {
public:
    explicit Collector(std::vector<Static*>& references) : references_(references) {}

    void visit(const Stmt* statements) {
        for (const Stmt* statement = statements; statement; statement = statement->next)
            visit_one(*statement);
    }

    void visit_compile_time_branches() {
        while (!compile_time_branches_.empty()) {
            const Stmt* branch = compile_time_branches_.back();
            compile_time_branches_.pop_back();
            visit(branch);
        }
    }

private:
    template <typename... Parts>
    void visit_all(Parts... parts) {
        (visit(parts), ...);
    }

    void add(Static* target) {
        if (target && (references_.empty() || references_.back() != target))
            references_.push_back(target);
    }

    void visit(const Expr* expr) {
        if (!expr) return;
        switch (expr->kind) {
            case ExprKind::constant: {
                const auto slice = slice_parts(*expr->as<Constant>());
                return add(slice ? slice->pointer.base : expr->as<Constant>()->value.base);
            }
            case ExprKind::global: return add(expr->as<Global>()->data);
            case ExprKind::dereference: return visit(expr->as<Dereference>()->pointer);
            case ExprKind::field: return visit(expr->as<Field>()->base);
            case ExprKind::element:
                return visit_all(expr->as<Element>()->base, expr->as<Element>()->index);
            case ExprKind::address: return visit(expr->as<AddressOf>()->place);
            case ExprKind::unary: return visit(expr->as<Unary>()->operand);
            case ExprKind::binary:
                return visit_all(expr->as<Binary>()->left, expr->as<Binary>()->right);
            case ExprKind::logical:
                return visit_all(expr->as<Logical>()->left, expr->as<Logical>()->right);
            case ExprKind::convert: return visit(expr->as<Convert>()->operand);
            case ExprKind::assign:
                return visit_all(expr->as<Assign>()->target, expr->as<Assign>()->value);
            case ExprKind::update:
                return visit_all(expr->as<Update>()->target, expr->as<Update>()->value);
            case ExprKind::sequence:
                return visit_all(expr->as<Sequence>()->statements, expr->as<Sequence>()->value);
            case ExprKind::temporary:
                return visit_all(expr->as<Temporary>()->value, expr->as<Temporary>()->cleanup);
            case ExprKind::full_expression: return visit(expr->as<FullExpression>()->value);
            case ExprKind::conditional: {
                const auto& conditional = *expr->as<Conditional>();
                return visit_all(conditional.condition, conditional.if_true, conditional.if_false);
            }
            case ExprKind::aggregate:
                for (const Part& part : expr->as<Aggregate>()->parts) visit(part.value);
                return visit(expr->as<Aggregate>()->background);
            case ExprKind::call:
                for (const Expr* argument : expr->as<Call>()->arguments) visit(argument);
                return visit(expr->as<Call>()->callee);
            case ExprKind::local:
            case ExprKind::pending: return;
        }
    }

    void visit_if(const If& statement) {
        const bool is_postponed = tests_for_compile_time(statement);
        if (is_postponed) compile_time_branches_.push_back(statement.if_true);
        visit_all(statement.condition, is_postponed ? nullptr : statement.if_true,
                  statement.if_false);
    }

    void visit_one(const Stmt& stmt) {
        switch (stmt.kind) {
            case StmtKind::evaluate: return visit(stmt.as<Evaluate>()->value);
            case StmtKind::declare:
                return visit(stmt.as<Declare>()->local->is_needed ? stmt.as<Declare>()->value
                                                                  : nullptr);
            case StmtKind::block: return visit(stmt.as<Block>()->statements);
            case StmtKind::if_: return visit_if(*stmt.as<If>());
            case StmtKind::loop:
                return visit_all(stmt.as<Loop>()->condition, stmt.as<Loop>()->step,
                                 stmt.as<Loop>()->body);
            case StmtKind::unrolled_loop: return visit(stmt.as<UnrolledLoop>()->copies);
            case StmtKind::return_: return visit(stmt.as<Return>()->value);
            case StmtKind::defer: return visit(stmt.as<Defer>()->action);
            case StmtKind::unreachable: return visit(stmt.as<Unreachable>()->handler);
            case StmtKind::switch_:
                for (const Stmt* body : stmt.as<Switch>()->bodies) visit(body);
                return visit_all(stmt.as<Switch>()->subject, stmt.as<Switch>()->otherwise);
            case StmtKind::suspend:
            case StmtKind::break_:
            case StmtKind::continue_: return;
        }
    }

    std::vector<Static*>& references_;
    std::vector<const Stmt*> compile_time_branches_;
};

}  // namespace

size_t collect_references(const Stmt* statements, std::vector<Static*>& references) {
    Collector collector(references);
    collector.visit(statements);
    const size_t run_time_count = references.size();
    collector.visit_compile_time_branches();
    return run_time_count;
}

bool tests_for_compile_time(const If& statement) {
    const auto* call = statement.condition->as<Call>();
    const auto* callee = call ? call->callee->as<Constant>() : nullptr;
    const Function* function = callee ? as_function(callee->value.base) : nullptr;
    return function && function->intrinsic == Intrinsic::is_comptime;
}

Address read_scalar(Address place, uint64_t size) {
    const Data* data = as_data(place.base);
    if (!data) return {};
    const auto stored = std::partition_point(
        data->addresses.begin(), data->addresses.end(),
        [&](const StoredAddress& address) { return address.offset < place.offset; });
    if (stored != data->addresses.end() && stored->offset == place.offset) return stored->value;
    Address scalar;
    if (place.offset < data->bytes.size()) {
        std::memcpy(&scalar.offset, &data->bytes[place.offset],
                    std::min(size, data->bytes.size() - place.offset));
    }
    return scalar;
}

std::optional<SliceParts> slice_parts(const Constant& constant) {
    if (!constant.type->is(TypeKind::slice) && !constant.type->is(TypeKind::variadic))
        return std::nullopt;
    const auto [base, offset] = constant.value;
    return SliceParts{read_scalar({base, offset + list_length_offset}, 8).offset,
                      read_scalar({base, offset + list_pointer_offset}, 8)};
}

}  // namespace bc::frontend
