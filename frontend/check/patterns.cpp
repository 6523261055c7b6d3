#include "frontend/check/patterns.h"

#include <algorithm>

#include "frontend/check/build.h"
#include "frontend/check/constants.h"

namespace bc::frontend {
namespace {

using syntax::Derivation;

// The instance whose call gave this struct, if any.
const Function* maker_of(const Type& type) {
    const auto* record = type.as<RecordType>();
    const Function* maker = record && record->scope ? record->scope->function : nullptr;
    return maker && maker->instantiation ? maker : nullptr;
}

class Matcher {
public:
    Matcher(const syntax::Tree& tree, std::vector<Deduced>& deduced)
        : tree_(tree), deduced_(deduced) {}

    // Only the way to each `?` is compared. Converting the argument will check the rest.
    bool match(NodeId pattern, const Type* type) {
        if (!has_polymorph(pattern)) return true;
        if (const auto* polymorph = tree_.get_if<syntax::Polymorph>(pattern)) {
            deduced_.push_back({polymorph, type});
            return true;
        }
        if (const auto* derived = tree_.get_if<syntax::DerivedType>(pattern))
            return fits(derived->derivation, *type) && match(derived->element, type->element);
        if (const auto* call = tree_.get_if<syntax::Call>(pattern)) return match_call(*call, *type);
        if (const auto* record = tree_.get_if<syntax::Record>(pattern))
            return match_results(*record, *type);
        const auto* signature = tree_.get_if<syntax::FunctionType>(pattern);
        if (!signature) return false;
        const syntax::FunctionType& function = *signature;
        const FunctionType* actual =
            function.is_closure ? called_type(type) : type->as<FunctionType>();
        if (!actual || actual->parameters.size() != function.parameters.size) return false;
        for (size_t index = 0; index < actual->parameters.size(); ++index) {
            if (!match(tree_[function.parameters][index].type, actual->parameters[index].type))
                return false;
        }
        return match(function.result, actual->result);
    }

    static bool fits(Derivation derivation, const Type& type) {
        switch (derivation) {
            case Derivation::pointer: return type.is(TypeKind::pointer);
            case Derivation::many_pointer: return type.is_pointer() || type.is(TypeKind::array);
            case Derivation::array: return type.is(TypeKind::array);
            case Derivation::slice:
                return type.is(TypeKind::slice) || type.is(TypeKind::array) ||
                       type.is(TypeKind::dynamic_array);
            case Derivation::dynamic_array: return type.is(TypeKind::dynamic_array);
            case Derivation::variadic: return type.is(TypeKind::variadic);
        }
        return false;
    }

private:
    bool match_results(const syntax::Record& results, const Type& type) {
        if (type.members.size() != results.items.size) return false;
        for (size_t index = 0; index < type.members.size(); ++index) {
            if (!match(result_type(tree_[results.items][index]), type.members[index].type))
                return false;
        }
        return true;
    }

    NodeId result_type(NodeId result) const { return tree_.get<syntax::Field>(result).type; }

    // As in `Map(?K, ?V)`: the type is a struct that some call made, and that call's arguments
    // count.
    bool match_call(const syntax::Call& call, const Type& type) {
        const Function* maker = maker_of(type);
        if (!maker || parameter_syntax(*maker).size() < call.arguments.size) return false;
        for (size_t index = 0; index < call.arguments.size; ++index) {
            const NodeId argument = tree_[call.arguments][index];
            if (!has_polymorph(argument)) continue;
            const Decl* bound =
                maker->scope->names.find(parameter_syntax(*maker)[index].binding.name);
            const Type* given = bound ? as_type(bound->value) : nullptr;
            if (!given || !match(argument, given)) return false;
        }
        return true;
    }

    bool has_polymorph(NodeId pattern) const {
        if (const auto* call = tree_.get_if<syntax::Call>(pattern))
            return std::ranges::any_of(tree_[call->arguments],
                                       [&](NodeId argument) { return has_polymorph(argument); });
        if (const auto* derived = tree_.get_if<syntax::DerivedType>(pattern))
            return has_polymorph(derived->element);
        if (const auto* record = tree_.get_if<syntax::Record>(pattern))
            return record->form == syntax::RecordForm::results &&
                   std::ranges::any_of(tree_[record->items], [&](NodeId result) {
                       return has_polymorph(result_type(result));
                   });
        const auto* function = tree_.get_if<syntax::FunctionType>(pattern);
        if (!function) return tree_.is(pattern, syntax::Kind::polymorph);
        const auto parameters = tree_[function->parameters];
        return has_polymorph(function->result) ||
               std::any_of(
                   parameters.begin(), parameters.end(),
                   [](const syntax::Parameter& parameter) { return parameter.has_polymorph; });
    }

    const syntax::Tree& tree_;
    std::vector<Deduced>& deduced_;
};

const syntax::Tree& tree_of(const Function& function) {
    return *function.scope->unit->tree;
}

}  // namespace

std::span<const syntax::Parameter> parameter_syntax(const Function& function) {
    return tree_of(function)
        [tree_of(function).get<syntax::FunctionType>(function.syntax->signature).parameters];
}

bool deduce(const Function& generic, size_t parameter, const Argument& argument,
            const TypeTable& types, std::vector<Deduced>& deduced) {
    const syntax::Tree& tree = tree_of(generic);
    NodeId pattern = parameter_syntax(generic)[parameter].type;
    const Type* type = argument.value.type();
    const auto* derived = tree.get_if<syntax::DerivedType>(pattern);
    if (generic.parameters[parameter].is_variadic) {
        pattern = derived->element;
        if (argument.is_spread && !type->is_list() && !type->is(TypeKind::array)) return false;
        if (argument.is_spread || type->is(TypeKind::variadic)) type = type->element;
    } else if (derived && derived->derivation == Derivation::slice &&
               argument.value.expr->is_written_address) {
        type = type->element;
    }
    if (type->is(TypeKind::null) && tree.is(pattern, syntax::Kind::polymorph)) type = types.address;
    return !type->is(TypeKind::untyped) && !type->is(TypeKind::none) &&
           Matcher(tree, deduced).match(pattern, type);
}

bool may_match(const Context& context, const Function& generic, size_t parameter,
               Operand argument) {
    const syntax::Parameter& syntax = parameter_syntax(generic)[parameter];
    std::vector<Deduced> unused;
    if (syntax.has_polymorph) return deduce(generic, parameter, {argument}, context.types, unused);
    const auto* derived = tree_of(generic).get_if<syntax::DerivedType>(syntax.type);
    return derived ? Matcher::fits(derived->derivation, *argument.type())
                   : !argument.type()->is(TypeKind::pointer);
}

bool names_maker(const Function& generic, size_t parameter, const Type* type) {
    const syntax::Tree& tree = tree_of(generic);
    NodeId pattern = parameter_syntax(generic)[parameter].type;
    while (const auto* derived = tree.get_if<syntax::DerivedType>(pattern)) {
        if (!Matcher::fits(derived->derivation, *type)) return false;
        pattern = derived->element;
        type = type->element;
    }
    const auto* call = tree.get_if<syntax::Call>(pattern);
    const Function* maker = maker_of(*type);
    if (!call || !maker) return false;
    const auto* member = tree.get_if<syntax::Member>(call->callee);
    const auto* identifier = tree.get_if<syntax::Identifier>(call->callee);
    return maker->declared_name == (member ? member->name : identifier ? identifier->name : Name());
}

bool is_nested_pattern(const Function& generic, size_t parameter) {
    const std::span<const syntax::Parameter> parameters = parameter_syntax(generic);
    const syntax::Tree& tree = tree_of(generic);
    const NodeId core = parameters[parameter].type;
    if (tree.is(core, syntax::Kind::polymorph) || tree.is(core, syntax::Kind::identifier))
        return false;
    if (parameters[parameter].has_polymorph) return true;
    // What depends only on a constant parameter is no pattern.
    return std::none_of(parameters.begin(), parameters.end(), [](const syntax::Parameter& other) {
        return other.attributes.has(syntax::Attribute::comptime);
    });
}

}  // namespace bc::frontend
