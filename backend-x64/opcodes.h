// The opcodes of x86-64's general instructions, by their names in the manuals. A 1 in the third
// digit stands for the escape byte 0F. Those of SSE are in instructions.h.
#pragma once

namespace bc::x64::opcode {

// A register, then r/m.
constexpr unsigned load = 0x8b;
constexpr unsigned lea = 0x8d;
constexpr unsigned movsxd = 0x63;
constexpr unsigned movsx_byte = 0x1be;
constexpr unsigned movsx_word = 0x1bf;
constexpr unsigned movzx_byte = 0x1b6;
constexpr unsigned movzx_word = 0x1b7;
constexpr unsigned imul = 0x1af;
constexpr unsigned imul_immediate = 0x69;
constexpr unsigned imul_short_immediate = 0x6b;

// r/m, then a register.
constexpr unsigned store = 0x89;
constexpr unsigned test = 0x85;
constexpr unsigned xchg = 0x87;
constexpr unsigned xadd = 0x1c1;
constexpr unsigned cmpxchg = 0x1b1;

// r/m, and a digit that tells the operation.
constexpr unsigned store_immediate = 0xc7;
constexpr unsigned alu_immediate = 0x81;
constexpr unsigned alu_short_immediate = 0x83;
constexpr unsigned shift_immediate = 0xc1;
constexpr unsigned shift_by_cl = 0xd3;
constexpr unsigned unary = 0xf7;
constexpr unsigned indirect = 0xff;

// Eight times an Alu is added to these.
constexpr unsigned alu_to_memory = 0x01;
constexpr unsigned alu_to_register = 0x03;

// A Flag is added to these.
constexpr unsigned jump_if = 0x180;
constexpr unsigned short_jump_if = 0x70;
constexpr unsigned move_if = 0x140;
constexpr unsigned set_if = 0x190;

// A register is added to these.
constexpr unsigned push = 0x50;
constexpr unsigned pop = 0x58;
constexpr unsigned move_immediate = 0xb8;

constexpr unsigned call = 0xe8;
constexpr unsigned jump = 0xe9;
constexpr unsigned short_jump = 0xeb;
constexpr unsigned ret = 0xc3;
constexpr unsigned leave = 0xc9;
constexpr unsigned cdq = 0x99;
constexpr unsigned int3 = 0xcc;
constexpr unsigned ud2 = 0x0b;  // After the escape.

// Prefixes.
constexpr unsigned escape = 0x0f;
constexpr unsigned rex = 0x40;
constexpr unsigned rex_w = 0x48;
constexpr unsigned operand_size = 0x66;
constexpr unsigned lock = 0xf0;
constexpr unsigned fs = 0x64;
constexpr unsigned gs = 0x65;
constexpr unsigned short_vex = 0xc5;
constexpr unsigned long_vex = 0xc4;

}  // namespace bc::x64::opcode
