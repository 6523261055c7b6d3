// Physical and virtual registers, in a numbering that every back end shares.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "ir/graph/type.h"
#include "support/id.h"

namespace bc::ir::machine {

// 0 to 31 are the integer registers and 32 to 63 those for floats and vectors, both in the order of
// their encodings. The rest are virtual.
using Reg = Id<struct RegTag>;

constexpr uint32_t first_float_register = 32;
constexpr uint32_t physical_count = 64;

constexpr bool is_physical(Reg reg) {
    return reg.index() < physical_count;
}

constexpr bool is_virtual(Reg reg) {
    return reg && !is_physical(reg);
}

enum class Bank : uint8_t { integer, floating };

constexpr Bank bank_of(Type type) {
    return is_integer(type) ? Bank::integer : Bank::floating;
}

constexpr Bank bank_of(Reg physical) {
    return physical.index() < first_float_register ? Bank::integer : Bank::floating;
}

// A set of physical registers.
class RegSet {
public:
    constexpr RegSet() = default;
    constexpr explicit RegSet(uint64_t bits) : bits_(bits) {}
    constexpr RegSet(std::initializer_list<Reg> regs) {
        for (const Reg reg : regs) add(reg);
    }
    static constexpr RegSet of(Bank bank) {
        return RegSet(uint64_t{UINT32_MAX} << (bank == Bank::integer ? 0 : first_float_register));
    }

    // From one to the other, with both.
    static constexpr RegSet from(Reg first, Reg last) {
        return RegSet((UINT64_MAX << first.index()) &
                      (UINT64_MAX >> (physical_count - 1 - last.index())));
    }

    constexpr bool has(Reg reg) const { return (bits_ >> reg.index() & 1U) != 0; }
    constexpr bool empty() const { return bits_ == 0; }
    constexpr unsigned size() const { return static_cast<unsigned>(std::popcount(bits_)); }
    constexpr Reg first() const { return Reg(static_cast<size_t>(std::countr_zero(bits_))); }
    constexpr Reg last() const { return Reg(static_cast<size_t>(63 - std::countl_zero(bits_))); }
    constexpr void add(Reg reg) { bits_ |= uint64_t{1} << reg.index(); }
    constexpr void remove(Reg reg) { bits_ &= ~(uint64_t{1} << reg.index()); }

    friend constexpr RegSet operator|(RegSet a, RegSet b) { return RegSet(a.bits_ | b.bits_); }
    friend constexpr RegSet operator&(RegSet a, RegSet b) { return RegSet(a.bits_ & b.bits_); }
    friend constexpr RegSet operator-(RegSet a, RegSet b) { return RegSet(a.bits_ & ~b.bits_); }
    friend constexpr bool operator==(RegSet, RegSet) = default;

    // A set is its own iterator.
    constexpr RegSet begin() const { return *this; }
    static constexpr RegSet end() { return {}; }
    constexpr Reg operator*() const { return first(); }
    constexpr void operator++() { bits_ &= bits_ - 1; }

private:
    uint64_t bits_ = 0;
};

// What a calling convention says of the registers.
struct RegisterFile {
    RegSet allocatable;   // With the frame pointer, which a function that needs it takes out.
    RegSet callee_saved;  // Of a float register, only a scalar is taken to survive.
    Reg frame_pointer;
    // One for each bank. They are never allocated, so the encoder may use them within any
    // instruction, and the allocator between two moves.
    std::array<Reg, 2> scratch;
    // For the calls that selection itself makes.
    std::array<Reg, 3> integer_arguments;
    Reg integer_result;
    uint32_t shadow_space = 0;
    // If set, tells a variadic function how many float registers hold arguments.
    Reg float_count;

    RegSet caller_saved() const { return allocatable - callee_saved; }
    Reg scratch_for(Type type) const { return scratch[static_cast<size_t>(bank_of(type))]; }
};

}  // namespace bc::ir::machine
