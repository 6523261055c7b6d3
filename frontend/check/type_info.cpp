#include "frontend/check/type_info.h"

#include "frontend/check/constants.h"
#include "frontend/check/names.h"
#include "frontend/check/records.h"
#include "support/bits.h"

namespace bc::frontend {
namespace {

// A variant of the library's `TypeKind`, and the struct that goes with it.
struct Family {
    uint32_t kind;
    std::string_view record;
};

Family family_of(const Type& type) {
    switch (type.kind) {
        case TypeKind::type: return {1, "TypeInfoType"};
        case TypeKind::integer: return {3, "TypeInfoInt"};
        case TypeKind::real: return {4, "TypeInfoReal"};
        case TypeKind::function: return {5, "TypeInfoFn"};
        case TypeKind::pointer:
        case TypeKind::many_pointer: return {6, "TypeInfoPtr"};
        case TypeKind::boolean: return {7, "TypeInfoBool"};
        case TypeKind::array: return {8, "TypeInfoArray"};
        case TypeKind::slice:
        case TypeKind::variadic:
        case TypeKind::dynamic_array:
        case TypeKind::closure:
        case TypeKind::record: return {9, "TypeInfoStruct"};
        case TypeKind::enumeration: return {10, "TypeInfoEnum"};
        case TypeKind::null: return {11, "TypeInfoNull"};
        case TypeKind::string: return {12, "TypeInfoString"};
        case TypeKind::group: return {16, "TypeInfoFnGroup"};
        default: return {2, "TypeInfoVoid"};
    }
}

// The name of a type that was not given one, in blc's notation.
class SignatureWriter {
public:
    explicit SignatureWriter(const Context& context) : context_(context) {}

    std::string take() { return std::move(text_); }

    void add(const Type& type) {
        // A type that polymorphs have nested can be exponentially long.
        if (text_.size() > longest) return;
        switch (type.kind) {
            case TypeKind::pointer:
            case TypeKind::many_pointer: return add_derived("p.", *type.element);
            case TypeKind::array:
                return add_derived(fmt::format("{}.", type.length), *type.element);
            case TypeKind::closure: return add_derived("c.", *type.element);
            case TypeKind::slice: return add_members("sl", type);
            case TypeKind::variadic: return add_members("sv", type);
            case TypeKind::dynamic_array: return add_members("da", type);
            case TypeKind::group: return add_members("fg", type);
            case TypeKind::function: return add_function(*type.as<FunctionType>());
            case TypeKind::string: text_ += "string"; break;
            case TypeKind::enumeration:
                text_ += fmt::format("e{}{}{}", serial_of(context_, type),
                                     type.name.empty() ? "" : ".", type.name);
                break;
            case TypeKind::record:
                if (type.name.empty())
                    return add_members(type.as<RecordType>()->is_union() ? "u" : "s", type);
                text_ += fmt::format("s.{}.{}", serial_of(context_, type), type.name);
                break;
            default: text_ += type.name;
        }
    }

private:
    static constexpr size_t longest = 4096;

    void add_derived(std::string_view prefix, const Type& element) {
        text_ += prefix;
        add(element);
    }

    template <typename Entries>
    void add_list(const Entries& entries) {
        for (const auto& entry : entries) {
            if (&entry != entries.data()) text_ += ',';
            add(*entry.type);
        }
    }

    void add_members(std::string_view prefix, const Type& type) {
        text_.append(prefix).append(".{");
        add_list(type.members);
        text_ += '}';
    }

    void add_function(const FunctionType& function) {
        text_ += "f.(";
        add_list(function.parameters);
        text_ += ')';
        add(*function.result);
    }

    const Context& context_;
    std::string text_;
};

// Values are given in the order of the library's members.
class RecordWriter {
public:
    RecordWriter(const Context& context, const Type& type)
        : context_(context), type_(type), record_(library(family_of(type).record)) {}

    Constant* build() {
        switch (type_.kind) {
            case TypeKind::integer: return finish({s32(type_.bit_count()), flag(type_.is_signed)});
            case TypeKind::real: return finish({s32(type_.bit_count())});
            case TypeKind::pointer:
            case TypeKind::many_pointer: return finish({info(type_.element)});
            case TypeKind::array:
                return finish({name(), info(type_.element),
                               integer_constant(context_, context_.types.s64, type_.length)});
            case TypeKind::function: return build_function(*type_.as<FunctionType>());
            case TypeKind::enumeration: return build_enum(*type_.as<EnumType>());
            case TypeKind::group:
                return finish({list(1, type_.members, [&](const Member& member, const Type*) {
                    return info(member.type);
                })});
            default: return record_->name == "TypeInfoStruct" ? build_struct() : finish({});
        }
    }

private:
    const Type* library(std::string_view type_name) const {
        return library_type(context_, type_name, 0);
    }
    Constant* s32(uint64_t value) const {
        return integer_constant(context_, context_.types.s32, value);
    }
    Constant* flag(bool value) const { return bool_constant(context_, value); }
    Constant* info(const Type* type) const { return type_info_of(context_, type, 0); }
    Constant* text(Name of) const { return text_constant(context_, context_.text_of(of)); }

    Constant* name() const {
        if (!type_.name.empty()) return text_constant(context_, type_.name);
        SignatureWriter signature(context_);
        signature.add(type_);
        return text_constant(context_, signature.take());
    }

    // The slice that is the record's member at `position`, with an element for each entry.
    template <typename Entries, typename Describe>
    Constant* list(size_t position, const Entries& entries, Describe describe) const {
        const Type* slice = record_->members[position].type;
        std::vector<Constant*> values;
        values.reserve(entries.size());
        for (const auto& entry : entries) values.push_back(describe(entry, slice->element));
        if (values.empty()) return zero_constant(context_, slice);
        return slice_constant(
            context_, slice, values.size(),
            {make_data(context_, *array_constant(context_, slice->element, values),
                       ir::Storage::constant)});
    }

    Constant* finish(std::initializer_list<Constant*> fields) const {
        const Type* base = record_->members[0].type;
        const auto size = [&](uint64_t bytes) {
            return integer_constant(context_, context_.types.usize, bytes);
        };
        ConstantWriter writer(context_);
        writer.write(0, *record_constant(
                            context_, base,
                            {s32(family_of(type_).kind), size(type_.size), size(type_.alignment)}));
        for (size_t index = 0; index < fields.size(); ++index)
            writer.write(record_->members[index + 1].offset, *fields.begin()[index]);
        return writer.finish(record_);
    }

    Constant* build_function(const FunctionType& function) const {
        Constant* parameters =
            list(1, function.parameters, [&](const Parameter& parameter, const Type* entry) {
                return record_constant(
                    context_, entry,
                    {text(parameter.name == blank_name ? Name() : parameter.name),
                     info(parameter.type)});
            });
        return finish(
            {parameters, info(function.result),
             flag(!function.parameters.empty() && function.parameters.back().is_variadic)});
    }

    Constant* build_enum(const EnumType& enumeration) const {
        Constant* variants =
            list(3, enumeration.variants, [&](const Variant& variant, const Type* entry) {
                // It agrees with a cast, which in blc extends by the sign of the destination.
                const uint64_t value = context_.program.options.blc_readings
                                           ? sign_extend(variant.bits, type_.bit_count())
                                           : variant.bits;
                return record_constant(
                    context_, entry,
                    {text(variant.name), integer_constant(context_, context_.types.s64, value)});
            });
        return finish({name(), info(type_.element), variants, flag(enumeration.is_flags)});
    }

    Constant* build_struct() const {
        Constant* members = list(2, type_.members, [&](const Member& member, const Type* entry) {
            return record_constant(
                context_, entry,
                {text(member.name), info(member.type), s32(member.offset),
                 s32(&member - type_.members.data()),
                 integer_constant(context_, context_.types.u64, member.tag), flag(member.is_base)});
        });
        return finish({name(), members,
                       flag(type_.is(TypeKind::slice) || type_.is(TypeKind::variadic)),
                       flag(type_.is(TypeKind::record) && type_.as<RecordType>()->is_union()),
                       flag(type_.is(TypeKind::dynamic_array))});
    }

    const Context& context_;
    const Type& type_;
    const Type* record_;
};

}  // namespace

Constant* type_info_of(const Context& context, const Type* type, Offset at) {
    const Type* pointer = context.types.pointer_to(library_type(context, "TypeInfo", at));
    Data* record = type->canonical->memo.info;
    if (!record) record = context.worker.proposals.find_info(*type);
    if (!record) {
        const Type* layout = library_type(context, family_of(*type).record, at);
        record = context.make<Data>();
        record->size = layout->size;
        record->alignment = layout->alignment;
        record->describes = type;
        record->is_filled = false;
        if (Proposals* proposals = context.proposals()) {
            proposals->add_info(*record);
        } else {
            type->canonical->memo.info = record;
        }
    }
    return context.make<Constant>(pointer, Address{record});
}

void fill_type_info(const Context& context, Data& record) {
    context.require_own(record);
    const Data& contents = *as_data(
        RecordWriter(context, *complete(context, record.describes, 0)).build()->value.base);
    record.bytes = contents.bytes;
    record.addresses = contents.addresses;
    record.is_filled = true;
}

uint32_t serial_of(const Context& context, const Type& type) {
    uint32_t& serial = type.canonical->memo.serial;
    if (serial == 0) {
        context.require_exclusive();
        serial = ++context.program.type_serials;
    }
    return serial;
}

}  // namespace bc::frontend
