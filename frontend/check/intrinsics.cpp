#include "frontend/check/intrinsics.h"

#include <algorithm>
#include <array>

namespace bc::frontend {
namespace {

// A signature is a letter for the result, and one for each parameter:
//   v nothing   b bool   i integer   p pointer   R the real that the name ends in
//   T any scalar but a real, the same throughout
struct Entry {
    std::string_view name;
    std::string_view signature;
    Intrinsic intrinsic = Intrinsic::none;  // None for a function of C.
};

constexpr auto entries = std::to_array<Entry>({
    {"sin", "RR"},
    {"cos", "RR"},
    {"exp", "RR"},
    {"log", "RR"},
    {"log2", "RR"},
    {"log10", "RR"},
    {"ceil", "RR"},
    {"floor", "RR"},
    {"round", "RR"},
    {"trunc", "RR"},
    {"pow", "RRR"},
    {"sqrt", "RR", Intrinsic::sqrt},
    {"memmove.p0.p0.i64", "vppib"},
    {"main", "i", Intrinsic::main},
    {"is_comptime", "b", Intrinsic::is_comptime},
    {"stop_comptime", "vpi", Intrinsic::stop_comptime},
    {"frame_address", "p", Intrinsic::frame_address},
    {"debug_trap", "v", Intrinsic::debug_trap},
    {"atomic.load", "Tp", Intrinsic::atomic_load},
    {"atomic.store", "vpT", Intrinsic::atomic_store},
    {"atomic.add", "TpT", Intrinsic::atomic_add},
    {"atomic.swap", "TpT", Intrinsic::atomic_swap},
    {"atomic.compare_swap", "bpTT", Intrinsic::atomic_compare_swap},
});

bool has_signature(const FunctionType& function, std::string_view signature, const Type* real) {
    const Type* scalar = nullptr;
    const auto fits = [&](char letter, const Type* type) {
        switch (letter) {
            case 'v': return type->is(TypeKind::none);
            case 'b': return type->is(TypeKind::boolean);
            case 'i': return type->is(TypeKind::integer);
            case 'p': return type->is_pointer();
            case 'R': return type == real;
            default:
                if (!scalar) scalar = type;
                return same(scalar, type) && type->is_scalar() && !type->is(TypeKind::real);
        }
    };
    return fits(signature[0], function.result) &&
           std::equal(signature.begin() + 1, signature.end(), function.parameters.begin(),
                      function.parameters.end(), [&](char letter, const Parameter& parameter) {
                          return fits(letter, parameter.type);
                      });
}

}  // namespace

void bind_intrinsic(const Context& context, Function& function, std::string_view name) {
    const Type* real = name.ends_with(".f32")   ? context.types.f32
                       : name.ends_with(".f64") ? context.types.f64
                                                : nullptr;
    const std::string_view stem = real ? name.substr(0, name.rfind('.')) : name;
    const auto* entry = std::find_if(entries.begin(), entries.end(), [&](const Entry& known_entry) {
        return known_entry.name == stem &&
               known_entry.signature.starts_with('R') == (real != nullptr);
    });
    const Offset at = function.location.offset;
    if (entry == entries.end())
        context.fail(at, ErrorCode::unknown_name, "there is no intrinsic '{}'", name);
    if (!has_signature(*function.type, entry->signature, real))
        context.fail(at, ErrorCode::type_mismatch, "the intrinsic '{}' is not a {}", name,
                     function.type);
    function.intrinsic = entry->intrinsic;
    if (entry->intrinsic != Intrinsic::none) return;
    function.linkage = ir::Linkage::imported;
    function.name = context.worker.arena.copy_text(
        fmt::format("{}{}", name.substr(0, name.find('.')), real == context.types.f32 ? "f" : ""));
}

}  // namespace bc::frontend
