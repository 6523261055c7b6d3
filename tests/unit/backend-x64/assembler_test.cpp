// The assembler must write the very bytes that asmjit does, for every register and kind of address.

#include "backend-x64/assembler.h"

#include <asmjit/x86.h>

#include <catch2/catch.hpp>
#include <functional>

namespace bc::x64 {
namespace {

namespace x86 = asmjit::x86;
using Bytes = std::vector<uint8_t>;

Bytes ours(bool has_avx, const std::function<void(Assembler&)>& write) {
    Code code;
    Assembler assembler(has_avx);
    assembler.begin(code, 0);
    assembler.reserve();
    write(assembler);
    assembler.finish();
    return {code.bytes().begin(), code.bytes().end()};
}

Bytes theirs(const std::function<void(x86::Assembler&)>& write) {
    asmjit::CodeHolder code;
    code.init(asmjit::Environment(asmjit::Arch::kX64));
    x86::Assembler assembler(&code);
    write(assembler);
    const asmjit::CodeBuffer& buffer = code.textSection()->buffer();
    return {buffer.data(), buffer.data() + buffer.size()};
}

#define CHECK_SAME(has_avx, our_call, their_call)             \
    CHECK(ours(has_avx, [&](Assembler& a) { a.our_call; }) == \
          theirs([&](x86::Assembler& a) { a.their_call; }))

x86::Gp sized(unsigned number, Type type) {
    const std::array<x86::Gp, 4> sizes = {x86::gpb_lo(number), x86::gpw(number), x86::gpd(number),
                                          x86::gpq(number)};
    return sizes[static_cast<size_t>(type)];
}

TEST_CASE("addresses take their shortest form") {
    for (unsigned base = 0; base < 16; ++base) {
        for (const int32_t offset : {0, -128, 127, 128, INT32_MIN}) {
            CHECK_SAME(false, lea(Type::i64, r9, Rm::memory(Reg(base), offset)),
                       lea(x86::r9, x86::ptr(x86::gpq(base), offset)));
            for (const unsigned index : {0U, 5U, 12U, 13U}) {
                const auto shift = static_cast<uint8_t>(index % 4);
                CHECK_SAME(false,
                           lea(Type::i32, rcx, Rm::memory(Reg(base), offset, Reg(index), shift)),
                           lea(x86::ecx, x86::ptr(x86::gpq(base), x86::gpq(index), shift, offset)));
            }
        }
    }
}

TEST_CASE("integer instructions have the prefixes of their size and registers") {
    const Rm memory = Rm::memory(rsi, 8);
    for (const Type type : {Type::i8, Type::i16, Type::i32, Type::i64}) {
        const x86::Mem their_memory = x86::ptr(x86::rsi, 8, size_of(type));
        for (unsigned n = 0; n < 16; ++n) {
            const x86::Gp reg = sized(n, type);
            CHECK_SAME(false, store(type, memory, Reg(n)), mov(their_memory, reg));
            CHECK_SAME(false, alu(Alu::sub, type, Reg(n), memory), sub(reg, their_memory));
            CHECK_SAME(false, test(type, rbx, Reg(n)), test(reg, sized(3, type)));
            // For the accumulator, asmjit knows a form that saves a byte.
            if (n != 0)
                CHECK_SAME(false, alu_immediate(Alu::compare, type, Reg(n), -5), cmp(reg, -5));
            if (type > Type::i16) continue;
            CHECK_SAME(false, zero_extend(type, rdi, Reg(n)), movzx(x86::edi, reg));
            CHECK_SAME(false, sign_extend(type, Reg(n), memory), movsx(x86::gpq(n), their_memory));
        }
        if (type == Type::i8) continue;
        CHECK_SAME(false, alu_immediate(Alu::bit_and, type, memory, 300), and_(their_memory, 300));
    }
}

TEST_CASE("constants take their shortest form") {
    CHECK_SAME(false, move_immediate(r10, UINT32_MAX), mov(x86::r10d, UINT32_MAX));
    CHECK_SAME(false, move_immediate(rdx, -2), mov(x86::rdx, -2));
    CHECK_SAME(false, move_immediate(r15, INT64_MIN), mov(x86::r15, INT64_MIN));
}

TEST_CASE("SSE and AVX forms come from one table") {
    for (unsigned n = 0; n < 16; ++n) {
        const Reg reg = xmm(n);
        CHECK_SAME(false, sse(form_of(Sse::add), Type::f64, xmm(1), {}, reg),
                   addsd(x86::xmm1, x86::xmm(n)));
        CHECK_SAME(false, sse(form_of(Sse::div), Type::f32x4, reg, {}, xmm(9)),
                   divps(x86::xmm(n), x86::xmm9));
        CHECK_SAME(false, sse(form_of(Sse::movq_in), Type::f64, reg, {}, r8),
                   movq(x86::xmm(n), x86::r8));
        CHECK_SAME(true, sse(form_of(Sse::sub), Type::f32, reg, xmm(12), xmm(2)),
                   vsubss(x86::xmm(n), x86::xmm12, x86::xmm2));
        CHECK_SAME(true, sse(form_of(Sse::pmulld), Type::i32x8, xmm(3), reg, Rm::memory(r12, 0)),
                   vpmulld(x86::ymm3, x86::ymm(n), x86::ptr(x86::r12)));
        CHECK_SAME(true, sse(form_of(Sse::vpermq), Type::i64x4, xmm(0), {}, reg, {0xd8, 1}),
                   vpermq(x86::ymm0, x86::ymm(n), 0xd8));
    }
}

TEST_CASE("a jump is made short if, and only if, it reaches") {
    const unsigned distance = GENERATE(127U, 128U);
    Code code;
    Assembler assembler(false);
    do {
        code.truncate(0);
        assembler.begin(code, 1);
        assembler.reserve();
        assembler.jump_if(Flag::less, Label(0));
        for (unsigned i = 0; i < distance; ++i) assembler.byte(0x90);
        assembler.bind(Label(0));
        assembler.finish();
    } while (assembler.resize_jumps());
    const Bytes jump(code.bytes().begin(), code.bytes().end() - distance);
    CHECK(jump == (distance == 127 ? Bytes{0x7c, 127} : Bytes{0x0f, 0x8c, 128, 0, 0, 0}));
}

}  // namespace
}  // namespace bc::x64
