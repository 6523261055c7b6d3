#include "frontend/check/generics.h"

#include "frontend/check/call_location.h"
#include "frontend/check/constants.h"
#include "frontend/check/expressions.h"
#include "frontend/check/functions.h"
#include "frontend/check/locals.h"
#include "frontend/check/outlines.h"
#include "frontend/check/patterns.h"
#include "frontend/check/type_expressions.h"
#include "frontend/program/references.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

// Generic code that asks for ever new instances is stopped by its depth, or if it branches, by how
// many instances of one function are this deep.
constexpr uint32_t deepest_instance = 1000;
constexpr uint32_t deep = 8;
constexpr uint32_t most_deep_instances = 20'000;

// An instance sees the member names and the defaults of its own arguments.
void add_to_key(const Type& type, WordKey& key) {
    key.add(type.canonical);
    key.add(uint64_t{type.memo.spelling_hash});
}

void add_to_key(const Context& context, const Constant& value, WordKey& key);

void add_elements_to_key(const Context& context, const Type* element, uint64_t count, Address first,
                         WordKey& key) {
    for (uint64_t index = 0; index < count; ++index) {
        const Address place = {first.base, first.offset + index * element->size};
        add_to_key(context, *read_constant(context, element, place), key);
    }
}

// Words that are equal exactly when the values are.
void add_to_key(const Context& context, const Constant& value, WordKey& key) {
    const Type& type = *value.type;
    if (const Type* named = as_type(&value)) return add_to_key(*named, key);
    if (const auto slice = slice_parts(value);
        slice && is_readable(slice->pointer, slice->length * type.element->size)) {
        key.add(slice->length);
        return add_elements_to_key(context, type.element, slice->length, slice->pointer, key);
    }
    if (type.is(TypeKind::array))
        return add_elements_to_key(context, type.element, type.length, value.value, key);
    for (const Member& member : type.members) {
        const Address place = {value.value.base, value.value.offset + member.offset};
        add_to_key(context, *read_constant(context, member.type, place), key);
    }
    if (!type.members.empty()) return;
    key.add(value.value.base);
    key.add(value.value.offset);
}

// Works out what one call binds. Most calls find their instance made already, so the scope of the
// bindings is built only when something needs it.
class Instantiator {
public:
    Instantiator(Context& context, Function& generic, const ArgumentMatch& match, Offset at)
        : context_(context),
          generic_(generic),
          syntax_(parameter_syntax(generic)),
          match_(match),
          at_(at) {
        key_.add(&generic);
    }

    // Gives the parameter that could not be matched, if any.
    std::optional<size_t> deduce_polymorphs() {
        std::vector<Deduced> deduced;
        for (size_t index = 0; index < syntax_.size(); ++index) {
            if (!syntax_[index].has_polymorph) continue;
            const Argument* argument = argument_for(index);
            if (!argument || !deduce(generic_, index, *argument, context_.types, deduced))
                return index;
        }
        for (const auto& [polymorph, type] : deduced) {
            add_to_key(*type, key_);
            bind({polymorph->name, polymorph->offset}, type_constant(context_, type));
        }
        return std::nullopt;
    }

    [[noreturn]] void fail_deduction(size_t index) const {
        const Argument* argument = argument_for(index);
        const Name name = syntax_[index].binding.name;
        context_.fail(
            {ErrorCode::not_deducible,
             context_.locate(argument ? argument->value.at : at_),
             argument
                 ? context_.format(
                       "{} does not fit the pattern of the parameter {}{}", argument->value.type(),
                       name, fits_by_address(index, *argument) ? "; take its address with '&'" : "")
                 : context_.format("{} needs an argument to take its type from", name),
             {{{generic_.location.file, syntax_[index].binding.offset},
               "The parameter is declared here."}}});
    }

    Function& finish(Extent extent) {
        for (size_t index = 0; index < syntax_.size(); ++index) {
            if (!syntax_[index].attributes.has(Attribute::comptime)) continue;
            Constant* value = constant_argument(index);
            add_to_key(context_, *value, key_);
            bind(syntax_[index].binding, value);
        }
        Function* found = context_.program.instances.find(key_);
        if (!found) found = context_.worker.proposals.find_instance(key_);
        if (extent == Extent::outline && infers_result(generic_) && !(found && found->type))
            return make_outline();
        if (!found) return make_instance();
        Function& instance = *found;
        if (instance.type || !instance.meets_constraint) return instance;
        if (instance.state == Function::State::failed) context_.stop();
        fail_cycle(context_, &instance, context_.locate(at_),
                   fmt::format("the signature of '{}' depends on itself", generic_.name));
    }

private:
    const Argument* argument_for(size_t index) const {
        return generic_.parameters[index].is_variadic && !match_.rest.empty() ? match_.rest.data()
                                                                              : match_.given[index];
    }

    bool fits_by_address(size_t index, const Argument& argument) const {
        const Type* pointer = context_.types.pointer_to(argument.value.type());
        return argument.value.type()->is_storable() &&
               may_match(context_, generic_, index, {zero_constant(context_, pointer), at_});
    }

    void bind(syntax::Binding binding, Constant* value) { waiting_.emplace_back(binding, value); }

    Context inside() {
        if (!scope_) scope_ = context_.elsewhere(*generic_.scope).make_scope(ScopeKind::member);
        Context home = context_.elsewhere(*scope_);
        for (const auto& [binding, value] : waiting_) declare_constant(home, binding, *value);
        waiting_.clear();
        return home;
    }

    Constant* constant_argument(size_t index) {
        const syntax::Parameter& parameter = syntax_[index];
        const Type* type = generic_.parameters[index].type;
        if (!type && parameter.type) {
            Context home = inside();
            type = check_type(home, parameter.type);
        }
        if (const Argument* argument = match_.given[index])
            return require_constant(context_, argument->value, type,
                                    "the argument of a '#comptime' parameter");
        if (generic_.parameters[index].default_kind == Default::call_location)
            return call_location(context_, at_);
        Context home = inside();
        return check_constant(home, parameter.default_value, type, "a default");
    }

    Function* begin_instance() {
        const Function* caller = context_.scope->function;
        const Function* outer = caller ? caller->nearest_instance() : nullptr;
        const uint32_t depth = outer ? outer->instantiation->depth + 1 : 1;
        if (depth > deep) context_.require_exclusive();
        if (depth > deepest_instance ||
            (depth > deep && ++generic_.deep_instance_count > most_deep_instances)) {
            context_.fail(at_, ErrorCode::limit_exceeded,
                          "each instance of '{}' asks for another; this one is {} deep",
                          generic_.name, depth);
        }
        inside();
        Function* instance = context_.make<Function>(generic_);
        instance->scope = scope_;
        instance->maker = context_.worker.number;
        instance->instantiation = context_.make<Instantiation>(context_.locate(at_), caller, depth);
        scope_->function = instance;
        return instance;
    }

    // Nothing keeps it, so the instance is made anew if it is chosen.
    Function& make_outline() {
        Function& outline = *begin_instance();
        Context home = inside();
        resolve_signature(home, outline, Extent::outline);
        return outline;
    }

    Function& make_instance() {
        Proposals* proposals = context_.proposals();
        Function* instance = begin_instance();
        if (proposals) {
            proposals->add_instance(std::move(key_), *instance);
        } else {
            context_.program.instances.insert(key_, instance, context_.worker.arena);
        }

        const InProgress progress(context_, {instance, generic_.declared_name, generic_.location});
        Context home = inside();
        resolve_signature(home, *instance, Extent::full);
        instance->memory = context_.worker.arena.since(arena_start_);
        return *instance;
    }

    Context& context_;
    Function& generic_;
    std::span<const syntax::Parameter> syntax_;
    const ArgumentMatch& match_;
    Offset at_;
    WordKey key_;
    std::vector<std::pair<syntax::Binding, Constant*>> waiting_;
    Scope* scope_ = nullptr;
    const std::byte* arena_start_ = context_.worker.arena.position();
};

}  // namespace

Function& instantiate(Context& context, Function& generic, const ArgumentMatch& match, Offset at) {
    Instantiator instantiator(context, generic, match, at);
    if (const auto unmatched = instantiator.deduce_polymorphs())
        instantiator.fail_deduction(*unmatched);
    return instantiator.finish(Extent::full);
}

Function* try_instantiate(Context& context, Function& generic, const ArgumentMatch& match,
                          Offset at) {
    Instantiator instantiator(context, generic, match, at);
    return instantiator.deduce_polymorphs() ? nullptr : &instantiator.finish(Extent::outline);
}

Function& specialize(Context& context, Function& function, std::span<const Argument> arguments,
                     Offset at) {
    return function.is_generic()
               ? instantiate(context, function, *match_arguments(context, function, arguments, at),
                             at)
               : function;
}

void drop_constant_arguments(const Function& generic, ArgumentMatch& match) {
    const std::span<const syntax::Parameter> parameters = parameter_syntax(generic);
    size_t kept = 0;
    for (size_t index = 0; index < parameters.size(); ++index) {
        if (!parameters[index].attributes.has(Attribute::comptime))
            match.given[kept++] = match.given[index];
    }
    match.given = match.given.first(kept);
}

void fail_constraint(const Context& context, const Function& function, Offset at) {
    const Location condition = {function.location.file,
                                (*function.scope->unit->tree)[function.syntax->where].offset};
    context.fail({ErrorCode::constraint_not_met,
                  context.locate(at),
                  fmt::format("'{}' cannot be called with these arguments", function.name),
                  {{condition, "This '#where' is false for them."}}});
}

}  // namespace bc::frontend
