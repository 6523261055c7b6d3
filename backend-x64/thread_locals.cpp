// Code names only the variable. Where it calls the variable's symbol, or reads it as plain memory,
// it means the system's helper, which the code generator puts in its place: `__tls_get_addr` or
// `_tls_index`.
#include "backend-x64/thread_locals.h"

#include "ir/machine/select_calls.h"

namespace bc::x64 {
namespace {

using objfile::RelocationKind;

// Where Windows keeps, for a thread, the array of each module's block.
constexpr int32_t thread_blocks_offset = 0x58;

Rm relocated(SymbolId symbol, RelocationKind kind) {
    Rm rm = Rm::relative(Rm::Kind::symbol, symbol.index());
    rm.relocation = kind;
    return rm;
}

void add_offset(Assembler& assembler, Reg reg, SymbolId symbol, RelocationKind kind) {
    assembler.general(opcode::alu_immediate, Type::i64, digit(Alu::add), reg, {0, 4});
    assembler.relocate(kind, symbol, 0);
}

}  // namespace

void encode_thread_address(Assembler& assembler, const Instruction& instruction) {
    const Reg result = instruction.def;
    const SymbolId symbol(instruction.reference);
    switch (const auto model = static_cast<ThreadModel>(instruction.detail)) {
        case ThreadModel::own_offset:
        case ThreadModel::imported_offset:
            assembler.byte(opcode::fs);
            assembler.move(Type::i64, result, Rm::memory({}, 0));
            if (model == ThreadModel::own_offset)
                return add_offset(assembler, result, symbol, RelocationKind::x64_tp_offset);
            return assembler.alu(Alu::add, Type::i64, result,
                                 relocated(symbol, RelocationKind::x64_got_tp_offset));
        case ThreadModel::lookup:
            // The idle prefixes give other linkers the 16 bytes that they expect to rewrite.
            assembler.byte(opcode::operand_size);
            assembler.lea(Type::i64, rdi, relocated(symbol, RelocationKind::x64_tls_index));
            for (const unsigned prefix :
                 {opcode::operand_size, opcode::operand_size, opcode::rex_w})
                assembler.byte(prefix);
            return assembler.call(symbol);
        case ThreadModel::descriptor:
            assembler.move(Type::i64, rdi, relocated(symbol, RelocationKind::x64_tlv));
            return assembler.indirect(Indirect::call, Rm::memory(rdi, 0));
        case ThreadModel::module_index:
            assembler.move(Type::i32, result, relocated(symbol, RelocationKind::relative32));
            assembler.byte(opcode::gs);
            assembler.move(Type::i64, scratch, Rm::memory({}, thread_blocks_offset));
            assembler.move(Type::i64, result, Rm::memory(scratch, 0, result, 3));
            return add_offset(assembler, result, symbol, RelocationKind::tls_offset32);
    }
}

}  // namespace bc::x64
