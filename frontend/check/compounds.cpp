#include "frontend/check/compounds.h"

#include <algorithm>
#include <array>

#include "frontend/check/build.h"
#include "frontend/check/calls.h"
#include "frontend/check/compile_time.h"
#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/initial_values.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/overloaded_operators.h"
#include "frontend/check/suggestions.h"
#include "frontend/check/type_expressions.h"
#include "frontend/check/virtuals.h"
#include "support/scoped_value.h"

namespace bc::frontend {
namespace {

using syntax::Kind;

Expr* element_value(Context& context, NodeId node, const Type* type) {
    return take(context, {check_as(context, node, type), context.offset_of(node)});
}

Constant* background_of(const Context& context, const Type* type, Offset at) {
    return type->has_initializer ? initial_value(context, type, at) : nullptr;
}

class ArrayBuilder {
public:
    ArrayBuilder(Context& context, const Type* type, Offset at)
        : context_(context), type_(type), at_(at) {}

    void add(NodeId node) {
        const auto* keyed = context_.tree.get_if<syntax::KeyedValue>(node);
        const Offset at = context_.offset_of(node);
        if (context_.tree.is(node, Kind::named_value))
            context_.fail(at, ErrorCode::bad_compound, "the elements of an array have no names");
        has_keys_ |= keyed != nullptr;
        if (keyed && !keyed->key) {
            if (rest_) context_.fail(at, ErrorCode::bad_compound, "'[_]' is given twice");
            require_copyable(context_, type_->element, at);
            rest_ = check_as(context_, keyed->value, type_->element);
            return;
        }
        if (keyed) next_ = check_key(keyed->key);
        if (next_ >= type_->length)
            context_.fail(at, ErrorCode::bad_compound, "this is one value more than {} holds",
                          type_);
        parts_.push_back({next_++ * type_->element->size,
                          element_value(context_, keyed ? keyed->value : node, type_->element)});
    }

    Expr* finish() {
        if (!has_keys_ && parts_.size() != type_->length) {
            context_.fail(at_, ErrorCode::bad_compound,
                          "{} needs {} values, not {}; '[_] = 0' would stand for the rest", type_,
                          type_->length, parts_.size());
        }
        if (!has_keys_) return make_owning_aggregate(context_, type_, parts_, nullptr, at_);
        StmtList setup;
        fill_gaps(setup);
        return make_sequence(
            context_, setup.first(),
            make_owning_aggregate(context_, type_, parts_,
                                  rest_ ? nullptr : background_of(context_, type_, at_), at_));
    }

private:
    uint64_t check_key(NodeId node) {
        const Operand key = check_value(context_, node);
        const bool is_whole =
            key.type()->is(TypeKind::integer) || key.type()->is(TypeKind::enumeration);
        const Constant* position =
            require_constant(context_, key, is_whole ? nullptr : context_.types.s64, "a key");
        if (position->bits() >= type_->length)
            context_.fail(key.at, ErrorCode::outside_array, "key {} is outside {}",
                          static_cast<int64_t>(position->bits()), type_);
        return position->bits();
    }

    // The value of `[_]` is computed once, and copied into each run of elements that were not
    // given.
    void fill_gaps(StmtList& setup) {
        const uint64_t size = type_->element->size;
        std::vector<uint64_t> given = {type_->size};
        for (const Part& part : parts_) given.push_back(part.offset);
        std::sort(given.begin(), given.end());
        if (const auto twice = std::adjacent_find(given.begin(), given.end());
            twice != given.end()) {
            context_.fail(at_, ErrorCode::bad_compound, "element {} is given twice", *twice / size);
        }
        if (!rest_) return;
        Expr* rest = is_managed(context_, rest_->type) && context_.function
                         ? keep_place(context_, setup, rest_, at_)
                         : keep_value(context_, setup, rest_, at_);
        uint64_t start = 0;
        for (const uint64_t end : given) {
            if (end > start) parts_.push_back({start, repeated(rest, (end - start) / size)});
            start = end + size;
        }
    }

    Expr* repeated(Expr* value, uint64_t count) {
        if (const auto* constant = value->as<Constant>()) {
            if (constant->value.base || constant->bits() != 0)
                require_constant_in_limit(context_, type_->size, at_);
            ConstantWriter writer(context_);
            writer.write_repeated(0, *constant, count);
            return writer.finish(context_.types.array_of(value->type, count));
        }
        return take(
            context_,
            {call_library(context_, "__repeated",
                          {value, integer_constant(context_, context_.types.s64, count)}, at_),
             at_});
    }

    Context& context_;
    const Type* type_;
    Offset at_;
    std::vector<Part> parts_;
    uint64_t next_ = 0;
    bool has_keys_ = false;
    Expr* rest_ = nullptr;
};

Expr* build_array(Context& context, const syntax::Compound& node, const Type* type) {
    const std::span<const NodeId> values = context.tree[node.values];
    // In the older BL, a single zero stands for all of them.
    const auto* number = values.size() == 1 && type->length > 1
                             ? context.tree.get_if<syntax::Number>(values[0])
                             : nullptr;
    if (values.empty() || (number && number->bits() == 0))
        return take_constant(context, initial_value_of_variable(context, type, node.offset),
                             node.offset);
    ArrayBuilder builder(context, type, node.offset);
    for (const NodeId value : values) builder.add(value);
    return builder.finish();
}

const Member& find_designated(Context& context, NodeId node, const Type& type, size_t next) {
    const Offset at = context.offset_of(node);
    if (const auto* named = context.tree.get_if<syntax::NamedValue>(node)) {
        const Member* member = find_member(type, named->name);
        if (!member)
            context.fail(at, ErrorCode::bad_compound, "{} has no member {} of its own{}", &type,
                         named->name, advice_for_unknown_member(context, type, named->name));
        return *member;
    }
    if (context.tree.is(node, Kind::assignment))
        context.fail(
            at, ErrorCode::bad_compound,
            "only a member's plain name can be set; for a part of it, write 'a = .{{ b = v }}'");
    if (context.tree.is(node, Kind::keyed_value))
        context.fail(at, ErrorCode::bad_compound, "values with keys cannot be mixed with others");
    if (next >= type.members.size()) {
        context.fail(at, ErrorCode::bad_compound, "{} has no member left for this value{}", &type,
                     type.is_list() ? "; a list of elements is an array, '[_]T.{ ... }'" : "");
    }
    return type.members[next];
}

Expr* build_record(Context& context, const syntax::Compound& node, const Type* type) {
    const auto* record = type->as<RecordType>();
    // The second member is a pointer, which no number can be.
    const bool has_elements =
        node.values.size > type->members.size() ||
        (node.values.size == 2 && context.tree.is(context.tree[node.values][1], Kind::number));
    if (type->is_list() && has_elements) {
        context.fail(node.offset,
                     node.values.size == 2 ? ErrorCode::type_mismatch : ErrorCode::bad_compound,
                     "{} is made of a length and a pointer; a list of elements is an array, "
                     "'[_]T.{{ ... }}'",
                     type);
    }
    const std::span<bool> is_given = context.worker.scratch.array<bool>(type->members.size());
    std::vector<Part> parts;
    size_t next = 0;
    for (const NodeId value : context.tree[node.values]) {
        const Member& member = find_designated(context, value, *type, next);
        next = &member - type->members.data() + 1;
        if (std::exchange(is_given[next - 1], true))
            context.fail(context.offset_of(value), ErrorCode::bad_compound, "{} is given twice",
                         member.name);
        if (record && record->is_union() && !parts.empty())
            context.fail(context.offset_of(value), ErrorCode::bad_compound,
                         "a union takes one value");
        const auto* named = context.tree.get_if<syntax::NamedValue>(value);
        const ScopedValue building(context.base_being_built,
                                   member.is_base ? member.type : nullptr);
        parts.push_back(
            {member.offset,
             member_value(context, check_operand(context, named ? named->value : value), member)});
    }
    if (!type->has_initializer)
        return make_owning_aggregate(context, type, parts, nullptr, node.offset);
    if (!context.base_being_built || !same(type, context.base_being_built))
        require_concrete(context, *type, node.offset);
    Constant* background = initial_value(context, type, node.offset);
    for (size_t index = 0; index < is_given.size(); ++index) {
        if (is_given[index]) continue;
        const Member& member = type->members[index];
        require_initial_value(context, *type, member, node.offset);
        Expr* value = take_constant(
            context, make_field(context, background, member)->as<Constant>(), node.offset);
        if (!value->as<Constant>()) parts.push_back({member.offset, value});
    }
    // The first part is stored last, and so replaces the table that a base's value brings.
    if (has_virtual_table(*type))
        parts.insert(parts.begin(), {record->table_offset, table_pointer_of(context, background)});
    return make_owning_aggregate(context, type, parts, background, node.offset);
}

// The struct's initial value, and then one `operator []=` for each key.
Expr* build_keyed_record(Context& context, const syntax::Compound& node, const Type* type) {
    if (!context.function) {
        return run_now(context, node.offset,
                       [&](Context& inside) { return build_compound(inside, node, type); });
    }
    StmtList statements;
    Transit transit(context, /*may_leave=*/true);
    Expr* result = transit.keep(statements, initial_value_of_variable(context, type, node.offset),
                                node.offset);
    if (result->as<Constant>()) result = start_variable(context, statements, result, node.offset);
    for (const NodeId value : context.tree[node.values]) {
        const auto* keyed = context.tree.get_if<syntax::KeyedValue>(value);
        const Offset at = context.offset_of(value);
        if (!keyed || !keyed->key)
            context.fail(at, ErrorCode::bad_compound, "each value of this compound needs a key");
        std::array<Argument, 3> operands = {{{{result, at}},
                                             {check_operand(context, keyed->key)},
                                             {check_operand(context, keyed->value)}}};
        Expr* store = call_operator(context, known("operator []="), operands, at);
        if (!store)
            context.fail(at, ErrorCode::type_mismatch,
                         "{} has no 'operator []=' for the key {} and the value {}", type,
                         operands[1].value.type(), operands[2].value.type());
        statements.add(context.make<Evaluate>(at, store));
    }
    transit.arrive(statements);
    return make_sequence(context, statements.first(), result);
}

Expr* build_scalar(Context& context, const syntax::Compound& node, const Type* type) {
    if (node.values.empty()) return zero_constant(context, type);
    const NodeId value = context.tree[node.values][0];
    if (node.values.size > 1 || context.tree.is(value, Kind::named_value) ||
        context.tree.is(value, Kind::keyed_value)) {
        context.fail(node.offset, ErrorCode::bad_compound, "{} takes one plain value", type);
    }
    Expr* converted = check_as(context, value, type);
    return type->is_scalar() ? make_conversion(context, converted, type) : converted;
}

}  // namespace

Expr* member_value(Context& context, Operand operand, const Member& member) {
    const Operand converted = {convert(context, operand, member.type, AllowsAny::yes), operand.at};
    return member.is_base ? take_for_assignment(context, converted) : take(context, converted);
}

Expr* build_compound(Context& context, const syntax::Compound& node, const Type* type) {
    require_storable(context, type, node.offset, "a compound");
    const bool is_keyed =
        !node.values.empty() && context.tree.is(context.tree[node.values][0], Kind::keyed_value);
    Expr* value = type->is(TypeKind::array)                ? build_array(context, node, type)
                  : type->is(TypeKind::record) && is_keyed ? build_keyed_record(context, node, type)
                  : type->is(TypeKind::record) || type->is_list()
                      ? build_record(context, node, type)
                      : build_scalar(context, node, type);
    return own_temporary(context, value, node.offset);
}

Expr* check_compound(Context& context, NodeId node) {
    const auto& compound = context.tree.get<syntax::Compound>(node);
    if (!compound.type)
        return context.make<Pending>(context.types.untyped, Pending::Form::compound, nullptr, node);
    return build_compound(context, compound, check_compound_type(context, compound));
}

}  // namespace bc::frontend
