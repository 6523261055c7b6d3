// SHA-256, as FIPS 180-4 defines it.
#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace bc {

std::array<uint8_t, 32> sha256(std::span<const uint8_t> bytes);

}  // namespace bc
