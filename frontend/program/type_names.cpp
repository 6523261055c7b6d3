#include "frontend/program/type_names.h"

#include <fmt/core.h>

#include <utility>

#include "frontend/modules/scope.h"
#include "frontend/program/expr.h"

namespace bc::frontend {
namespace {

// Types made by polymorphs can be exponentially long.
constexpr size_t longest_description = 200;

class Describer {
public:
    explicit Describer(const Interner& names) : names_(names) {}

    std::string take() { return std::move(text_); }

    void add(const Type& type) {
        if (text_.size() > longest_description) return void(text_ += "...");
        switch (type.kind) {
            case TypeKind::pointer:
                return type.element->name == "_Error" ? void(text_ += "Error")
                                                      : add_derived("*", type);
            case TypeKind::many_pointer: return add_derived("[*]", type);
            case TypeKind::array: return add_derived(fmt::format("[{}]", type.length), type);
            case TypeKind::dynamic_array: return add_derived("[..]", type);
            case TypeKind::variadic: return add_derived("...", type);
            case TypeKind::slice:
                return type.element->name == "u8" ? void(text_ += "string_view")
                                                  : add_derived("[]", type);
            case TypeKind::function: return add_function("fn (", *type.as<FunctionType>());
            case TypeKind::closure:
                return add_function("fn [..] (", *type.element->as<FunctionType>());
            case TypeKind::record:
                return type.name.empty() ? add_record(*type.as<RecordType>())
                                         : void(text_ += type.name);
            case TypeKind::enumeration: text_ += type.name.empty() ? "enum" : type.name; break;
            case TypeKind::string: text_ += "string"; break;
            case TypeKind::group: text_ += "overload group"; break;
            default: text_ += type.name;
        }
    }

private:
    void add_derived(std::string_view prefix, const Type& type) {
        text_ += prefix;
        add(*type.element);
    }

    void add_function(std::string_view opening, const FunctionType& function) {
        text_ += opening;
        for (const Parameter& parameter : function.parameters) {
            if (&parameter != function.parameters.data()) text_ += ", ";
            add(*parameter.type);
        }
        text_ += ')';
        if (function.result->is(TypeKind::none)) return;
        text_ += ' ';
        add(*function.result);
    }

    // As in `Table(s32, Item)`.
    void add_call(const Function& instance) {
        const syntax::Tree& tree = *instance.scope->unit->tree;
        text_ += instance.name;
        const char* separator = "(";
        for (const syntax::Parameter& parameter :
             tree[tree.get<syntax::FunctionType>(instance.syntax->signature).parameters]) {
            text_ += std::exchange(separator, ", ");
            const Decl* bound = instance.scope->names.find(parameter.binding.name);
            add_argument(bound ? bound->value->as<Constant>() : nullptr);
        }
        text_ += ')';
    }

    void add_argument(const Constant* value) {
        switch (value ? value->type->kind : TypeKind::none) {
            case TypeKind::type: return add(*reinterpret_cast<const Type*>(value->bits()));
            case TypeKind::boolean: text_ += value->bits() != 0 ? "true" : "false"; break;
            case TypeKind::integer:
                text_ += value->type->is_signed
                             ? std::to_string(static_cast<int64_t>(value->bits()))
                             : std::to_string(value->bits());
                break;
            default: text_ += "...";
        }
    }

    void add_record(const RecordType& record) {
        if (record.is_result) return add_call(*record.scope->function);
        const bool is_results = record.form == syntax::RecordForm::results;
        text_ += is_results ? "(" : record.is_union() ? "union { " : "struct { ";
        for (const Member& member : record.members) {
            if (&member != record.members.data()) text_ += is_results ? ", " : "; ";
            if (!is_results) text_ += fmt::format("{}: ", names_.text(member.name));
            add(*member.type);
            if (text_.size() > longest_description) break;
        }
        text_ += is_results ? ")" : " }";
    }

    const Interner& names_;
    std::string text_;
};

}  // namespace

std::string describe(const Type& type, const Interner& names) {
    Describer describer(names);
    describer.add(type);
    return describer.take();
}

}  // namespace bc::frontend
