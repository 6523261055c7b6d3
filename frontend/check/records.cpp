#include "frontend/check/records.h"

#include <algorithm>
#include <bit>

#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/declarations.h"
#include "frontend/check/expressions.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/locals.h"
#include "frontend/check/type_expressions.h"
#include "frontend/check/virtuals.h"

namespace bc::frontend {
namespace {

using syntax::Attribute;

// Up to this many members are searched one by one.
constexpr size_t few_members = 16;
constexpr uint64_t largest_packing = 32;

class RecordChecker {
public:
    RecordChecker(Context& context, RecordType& record)
        : context_(context), record_(record), syntax_(*record.syntax) {}

    void run() {
        if (syntax_.base) add_base();
        add_items(syntax_.items);
        record_.is_namespace = members_.empty();
        lay_out();
        if (record_.members.empty() && declarations_.empty()) {
            context_.fail(syntax_.offset, ErrorCode::empty_struct,
                          "a struct or union needs a member or a base");
        }
        const bool is_plain = declarations_.empty() && !syntax_.attributes.has(Attribute::packed) &&
                              !has_own_initializer_ && !record_.is_recursive;
        if (record_.name.empty() && is_plain) context_.types.identify(record_);
    }

private:
    void add_base() {
        const Type* base = check_type(context_, syntax_.base);
        require_storable(context_, base, context_.offset_of(syntax_.base), "a base");
        add_member({.name = known("base"), .is_base = true, .type = base}, syntax_.offset);
    }

    // Members may use the declarations in any order, so those are placed first.
    void add_items(syntax::Nodes items) {
        const syntax::Tree& tree = context_.tree;
        for (const NodeId item : tree[items]) {
            if (const auto* declaration = tree.get_if<syntax::Declaration>(item))
                add_declaration(*declaration);
        }
        for (const NodeId item : tree[items]) {
            if (const auto* field = tree.get_if<syntax::Field>(item)) add_field(*field);
            if (const auto* use = tree.get_if<syntax::Using>(item)) check_using(context_, *use);
            if (const auto* when = tree.get_if<syntax::When>(item))
                add_items(choose_branch(context_, *when));
        }
    }

    void add_declaration(const syntax::Declaration& declaration) {
        for (Decl& decl : declare_names(context_, declaration, DeclKind::global)) {
            declarations_.push_back(&decl);
            if (context_.is_checked_whole()) context_.worker.findings.declarations.push_back(&decl);
            if (decl.name != known("operator copy") && decl.name != known("operator destroy"))
                continue;
            context_.require_exclusive();
            context_.program.has_member_lifetimes = true;
        }
    }

    void add_field(const syntax::Field& field) {
        Member member = {field.name
                             ? field.name
                             : context_.program.names.intern(fmt::format("_{}", written_count_))};
        ++written_count_;
        member.is_const = field.attributes.has(Attribute::const_);
        if (field.type) member.type = check_type(context_, field.type);
        if (field.default_value) {
            member.default_value =
                check_constant(context_, field.default_value, member.type, "a member's default");
            member.type = member.default_value->type;
        }
        require_storable(context_, member.type,
                         field.type ? context_.offset_of(field.type) : field.offset, "a member");
        if (field.tag) member.tag = check_tag(field.tag);
        has_own_initializer_ |= member.is_const || member.default_value;
        add_member(member, field.offset);
    }

    // The older BL allows a signed constant.
    uint64_t check_tag(NodeId node) {
        const Operand operand = check_operand(context_, node);
        const bool is_integer =
            operand.type()->is(TypeKind::integer) && !operand.expr->as<Pending>();
        const Constant* tag =
            as_number(is_integer ? operand.expr : convert(context_, operand, context_.types.u64));
        if (!tag)
            context_.fail(operand.at, ErrorCode::not_constant,
                          "a tag must be known at compile time");
        return tag->bits();
    }

    void add_member(const Member& member, Offset at) {
        if (member.name != blank_name &&
            (names_.insert(member.name, &syntax_, context_.worker.scratch) ||
             record_.scope->names.find(member.name))) {
            context_.fail(at, ErrorCode::duplicate_name, "there is already a member {}",
                          member.name);
        }
        if (record_.is_union() && (member.default_value || member.is_const)) {
            context_.fail(at, ErrorCode::type_mismatch,
                          "the members of a union share their bytes, so none can have a default or "
                          "be '#const'");
        }
        if (record_.is_union() && is_managed(context_, member.type)) {
            context_.fail(at, ErrorCode::not_copyable,
                          "a union cannot hold {}, which has a 'copy' or a 'destroy'", member.type);
        }
        if (record_.is_union() && has_virtual_table(*member.type))
            context_.fail(at, ErrorCode::bad_override,
                          "a union cannot hold {}, which has virtual functions", member.type);
        members_.push_back(member);
    }

    uint32_t check_packing() {
        if (!syntax_.packing) return syntax_.attributes.has(Attribute::packed) ? 1 : UINT32_MAX;
        const uint64_t packing =
            check_constant(context_, syntax_.packing, context_.types.s64, "a packing")->bits();
        if (!std::has_single_bit(packing) || packing > largest_packing) {
            context_.fail(context_.offset_of(syntax_.packing), ErrorCode::bad_directive_use,
                          "'#packed' takes a power of two up to {}", largest_packing);
        }
        return static_cast<uint32_t>(packing);
    }

    // A pointer to a struct is one to its base, so the table pointer comes after the base.
    void lay_out() {
        Layout layout(record_.is_union(), check_packing());
        const size_t base_count = syntax_.base ? 1 : 0;
        if (syntax_.base) layout.add(*members_[0].type);
        const auto* base = syntax_.base ? members_[0].type->as<RecordType>() : nullptr;
        record_.virtual_table = build_virtual_table(context_, record_, base, declarations_);
        if (!record_.virtual_table.empty()) {
            record_.table_offset = base && !base->virtual_table.empty()
                                       ? base->table_offset
                                       : layout.add(*context_.types.address);
            record_.is_namespace = false;
        }
        for (Member& member : std::span(members_).subspan(base_count))
            member.offset = layout.add(*member.type);
        require_size_in_limit(context_, 1, layout.size(), syntax_.offset);
        record_.size = layout.size();
        record_.alignment = layout.alignment();
        record_.members = context_.worker.arena.copy(members_);
        record_.has_initializer = has_own_initializer_ || !record_.virtual_table.empty();
        for (const Member& member : record_.members) {
            record_.has_initializer |= member.type->has_initializer && !record_.is_union();
            if (members_.size() > few_members)
                record_.member_index.insert(member.name, &member, context_.worker.arena);
        }
    }

    Context& context_;
    RecordType& record_;
    const syntax::Record& syntax_;
    std::vector<Member> members_;
    std::vector<Decl*> declarations_;
    NameMap<const syntax::Record> names_;
    size_t written_count_ = 0;
    bool has_own_initializer_ = false;
};

}  // namespace

RecordType* declare_record(Context& context, const syntax::Record& syntax, Name name) {
    RecordType* record = context.make<RecordType>();
    record->kind = TypeKind::record;
    record->name = context.text_of(name);
    record->declared_name = name;
    record->state = RecordType::State::declared;
    record->form = syntax.form;
    record->syntax = &syntax;
    record->scope = context.make_scope(ScopeKind::member);
    record->is_shared = name && !context.function;
    return record;
}

void complete_record(const Context& context, const RecordType& record, Offset at) {
    using State = RecordType::State;
    if (record.state == State::failed) context.stop();
    if (record.state == State::completing) {
        // Inside an instance, the mistake is that of the call which passed the struct.
        Location use = context.locate(at);
        for (const Function* instance = context.scope->function;
             instance && instance->instantiation && instance != record.scope->function;
             instance = instance->instantiation->caller) {
            use = instance->instantiation->call;
        }
        fail_cycle(
            context, &record, use,
            context.format("{} needs itself; within its definition it may only be pointed at",
                           &record));
    }
    if (record.is_shared) context.require_exclusive();
    // Types are handed out as constant. This is the one change that is ever made to one.
    auto& unfinished = const_cast<RecordType&>(record);
    Context inside = context.elsewhere(*record.scope);
    const InProgress progress(
        context, {&record, record.declared_name, inside.locate(record.syntax->offset)});
    const Attempt attempt(unfinished.state, State::completing);
    RecordChecker(inside, unfinished).run();
    unfinished.state = State::complete;
}

uint64_t Layout::add(const Type& member) {
    const uint32_t alignment = std::min(member.alignment, packing_);
    const uint64_t offset = is_union_ ? 0 : align_up(end_, alignment);
    end_ = std::max(end_, offset + member.size);
    alignment_ = std::max(alignment_, alignment);
    return offset;
}

uint64_t Layout::size() const {
    return align_up(end_, alignment_);
}

Decl* find_inner_declaration(const Type& type, Name name) {
    for (const Type* layer = &type; layer && layer->is(TypeKind::record); layer = base_of(*layer)) {
        const Scope* scope = layer->as<RecordType>()->scope;
        if (Decl* decl = scope ? scope->names.find(name) : nullptr) return decl;
    }
    return nullptr;
}

}  // namespace bc::frontend
