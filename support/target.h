// The machines that bc compiles for, and their triples.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace bc {

enum class Arch : uint8_t { x86_64, arm64 };
enum class System : uint8_t { linux_gnu, windows, macos };

struct Target {
    Arch arch = Arch::x86_64;
    System system = System::linux_gnu;

    friend bool operator==(Target, Target) = default;
};

struct Triple {
    std::string_view name;
    Target target;
};

// A target may have several spellings; its usual one comes first.
std::span<const Triple> known_triples();
std::optional<Target> parse_triple(std::string_view name);
std::string_view triple_of(Target target);
Target host_target();

}  // namespace bc
