// A set of the enumerators of one enum, as bits.
#pragma once

#include <cstdint>
#include <initializer_list>

namespace bc {

template <typename Enum, typename Bits = uint32_t>
class Flags {
public:
    constexpr Flags() = default;
    constexpr Flags(std::initializer_list<Enum> members) {
        for (const Enum member : members) add(member);
    }

    constexpr bool has(Enum member) const { return (bits_ & bit(member)) != 0; }
    constexpr bool has_any(Flags others) const { return (bits_ & others.bits_) != 0; }
    constexpr void add(Enum member) { bits_ |= bit(member); }
    constexpr void remove(Flags others) { bits_ &= ~others.bits_; }

private:
    static constexpr Bits bit(Enum member) { return Bits{1} << static_cast<unsigned>(member); }

    Bits bits_ = 0;
};

}  // namespace bc
