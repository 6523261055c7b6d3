#include "frontend/check/switches.h"

#include <algorithm>

#include "frontend/check/constants.h"
#include "frontend/check/conversions.h"
#include "frontend/check/expressions.h"
#include "frontend/check/lifetimes.h"
#include "frontend/check/statements.h"

namespace bc::frontend {
namespace {

class CaseTable {
public:
    CaseTable(Context& context, const Type* type)
        : context_(context), type_(type), bias_(type->is_signed ? uint64_t{1} << 63 : 0) {}

    void add(NodeId node, uint32_t body) {
        const auto* range = context_.tree.get_if<syntax::Range>(node);
        const uint64_t first = key_of(range ? range->low : node);
        const uint64_t end = range ? end_of(*range) : first;
        const bool is_exclusive = range && !range->is_inclusive && !reaches_top_;
        if (end < first || (is_exclusive && end == first))
            return context_.warn(range->offset, "this range is empty");
        entries_.push_back({{first, is_exclusive ? end - 1 : end, body}, context_.offset_of(node)});
    }

    // In order, with their true values.
    std::span<const CaseRange> finish() {
        std::stable_sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
            return a.keys.first < b.keys.first;
        });
        const std::span<CaseRange> ranges = context_.worker.arena.array<CaseRange>(entries_.size());
        for (size_t index = 0; index < ranges.size(); ++index) {
            const auto& [keys, at] = entries_[index];
            if (index > 0 && keys.first <= entries_[index - 1].keys.last) {
                const auto [earlier, later] = std::minmax(at, entries_[index - 1].at);
                context_.fail({ErrorCode::duplicate_case,
                               context_.locate(later),
                               "this value has a case already",
                               {{context_.locate(earlier), "It is here."}}});
            }
            ranges[index] = {keys.first ^ bias_, keys.last ^ bias_, keys.body};
        }
        return ranges;
    }

    bool covers(uint64_t value) const {
        const uint64_t key = value ^ bias_;
        const auto entry =
            std::partition_point(entries_.begin(), entries_.end(),
                                 [&](const Entry& other) { return other.keys.last < key; });
        return entry != entries_.end() && entry->keys.first <= key;
    }

private:
    struct Entry {
        CaseRange keys;
        Offset at;
    };

    // Keys compare as unsigned numbers, whatever the type.
    uint64_t key_of(Operand operand) const {
        const Constant* value = as_number(convert(context_, operand, type_));
        if (!value)
            context_.fail(operand.at, ErrorCode::not_constant,
                          "the value of a case must be known at compile time");
        return value->bits() ^ bias_;
    }
    uint64_t key_of(NodeId node) const { return key_of(check_operand(context_, node)); }

    // `128..256` is a range of u8, though its end is no u8.
    uint64_t end_of(const syntax::Range& range) {
        const Operand end = check_operand(context_, range.high);
        const uint64_t highest =
            zero_extend(UINT64_MAX, type_->bit_count() - (type_->is_signed ? 1 : 0));
        reaches_top_ = !range.is_inclusive && is_literal(end.expr) && highest != UINT64_MAX &&
                       as_number(end.expr)->bits() == highest + 1;
        return reaches_top_ ? highest ^ bias_ : key_of(end);
    }

    Context& context_;
    const Type* type_;
    uint64_t bias_;
    bool reaches_top_ = false;
    std::vector<Entry> entries_;
};

void warn_of_missing_variants(const Context& context, const CaseTable& table, const EnumType& type,
                              Offset at) {
    for (const Variant& variant : type.variants) {
        if (!table.covers(variant.bits))
            context.warn(at, context.format("this switch has no case for {}, and no 'default'",
                                            variant.name));
    }
}

}  // namespace

Stmt* check_switch(Context& context, const syntax::Switch& node) {
    const FullExpressionScope full(context);
    const Operand subject = check_value(context, node.subject);
    const Type* type = subject.type();
    if (!type->is(TypeKind::integer) && !type->is(TypeKind::enumeration))
        context.fail(subject.at, ErrorCode::type_mismatch,
                     "'switch' takes an integer or an enum, not {}", type);
    Switch& statement = *context.make<Switch>(node.offset, full.close(subject.expr));

    const std::span<Stmt*> bodies = context.worker.arena.array<Stmt*>(node.cases.size);
    CaseTable table(context, type);
    Paths paths(*context.function);
    bool has_default = false;
    for (uint32_t index = 0; index < bodies.size(); ++index) {
        const syntax::Case& entry = context.tree[node.cases][index];
        for (const NodeId value : context.tree[entry.values]) table.add(value, index);
        has_default |= entry.values.empty();
        paths.begin();
        (entry.values.empty() ? statement.otherwise : bodies[index]) =
            entry.body ? check_branch(context, entry.body) : nullptr;
        paths.end();
    }
    paths.add_empty(!has_default);
    paths.join();
    statement.ranges = table.finish();
    statement.bodies = bodies;
    if (!has_default && type->is(TypeKind::enumeration) && !bodies.empty())
        warn_of_missing_variants(context, table, *type->as<EnumType>(), node.offset);
    return &statement;
}

}  // namespace bc::frontend
