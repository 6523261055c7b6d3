#include "ir/opt/analysis/program_facts.h"

#include "support/bits.h"

namespace bc::ir {
namespace {

// The addresses are in no order, so each read looks at all.
constexpr size_t max_searched_addresses = 256;

}  // namespace

std::optional<KnownValue> read_constant(const SymbolFacts& facts, int64_t offset, Type type) {
    if (!facts.is_read_only || is_vector(type) || offset < 0) return std::nullopt;
    const Data& data = *facts.data;
    const auto start = static_cast<uint64_t>(offset);
    const uint64_t end = start + size_of(type);
    if (end > data.size || data.addresses.size() > max_searched_addresses) return std::nullopt;
    for (const DataAddress& address : data.addresses) {
        if (address.offset == start && type == Type::i64) {
            return KnownValue{address.symbol, address.addend};
        }
        if (address.offset < end && start < address.offset + 8) return std::nullopt;
    }
    uint64_t bits = 0;
    for (uint64_t at = end; at-- > start;) {
        bits = bits << 8 | (at < data.bytes.size() ? data.bytes[at] : 0U);
    }
    return KnownValue{{}, sign_extend(bits, bits_of(type))};
}

}  // namespace bc::ir
