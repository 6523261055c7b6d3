#include "support/target.h"

#include <array>

#include "support/error.h"

namespace bc {
namespace {

constexpr std::array triples = {
    Triple{"x86_64-pc-linux-gnu", {Arch::x86_64, System::linux_gnu}},
    Triple{"x86_64-unknown-linux-gnu", {Arch::x86_64, System::linux_gnu}},
    Triple{"aarch64-unknown-linux-gnu", {Arch::arm64, System::linux_gnu}},
    Triple{"x86_64-pc-windows-msvc", {Arch::x86_64, System::windows}},
    Triple{"x86_64-apple-darwin", {Arch::x86_64, System::macos}},
    Triple{"arm64-apple-darwin", {Arch::arm64, System::macos}},
};

}  // namespace

std::span<const Triple> known_triples() {
    return triples;
}

std::optional<Target> parse_triple(std::string_view name) {
    for (const Triple& triple : triples) {
        if (triple.name == name) return triple.target;
    }
    return std::nullopt;
}

std::string_view triple_of(Target target) {
    for (const Triple& triple : triples) {
        if (triple.target == target) return triple.name;
    }
    internal_error("a target has no triple");
}

Target host_target() {
#if defined(__aarch64__)
    return {Arch::arm64, System::linux_gnu};
#else
    return {Arch::x86_64, System::linux_gnu};
#endif
}

}  // namespace bc
