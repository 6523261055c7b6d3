#include "backend-arm64/thread_locals.h"

#include <fmt/core.h>

#include "ir/machine/select_calls.h"

namespace bc::arm64 {
namespace {

using enum objfile::RelocationKind;

void read_thread_pointer(Assembler& assembler, Reg to) {
    assembler.raw(word::mrs_thread_pointer | to.index(),
                  fmt::format("mrs x{}, tpidr_el0", to.index()));
}

void add_thread_pointer(Assembler& assembler, Reg reg) {
    read_thread_pointer(assembler, scratch);
    assembler.emit(Inst::kIdAdd, {named(reg), named(reg), named(scratch)});
}

}  // namespace

void encode_thread_address(Assembler& assembler, const Instruction& instruction) {
    const Reg result = instruction.def;
    const SymbolId symbol(instruction.reference);
    switch (static_cast<ThreadModel>(instruction.detail)) {
        case ThreadModel::own_offset: {
            const uint32_t n = result.index();
            read_thread_pointer(assembler, result);
            assembler.relocated(word::add_high | word::registers(n, n), arm64_tp_high12, symbol,
                                fmt::format("add x{0}, x{0}, {{}}@tprel_hi12", n));
            return assembler.relocated(word::add | word::registers(n, n), arm64_tp_low12, symbol,
                                       fmt::format("add x{0}, x{0}, {{}}@tprel_lo12", n));
        }
        case ThreadModel::imported_offset:
            assembler.symbol_address(result, symbol,
                                     {arm64_got_tp_page, arm64_got_tp_low12, true, "gottp"});
            return add_thread_pointer(assembler, result);
        case ThreadModel::lookup:
            // Linkers rewrite these four, and so expect just these registers.
            assembler.relocated(word::adrp, arm64_tls_descriptor_page, symbol,
                                "adrp x0, {}@tlsdescpage");
            assembler.relocated(word::ldr | word::registers(1, 0), arm64_tls_descriptor_load,
                                symbol, "ldr x1, [x0, {}@tlsdescpageoff]");
            assembler.relocated(word::add, arm64_tls_descriptor_add, symbol,
                                "add x0, x0, {}@tlsdescpageoff");
            assembler.relocated(word::blr | word::registers(0, 1), arm64_tls_descriptor_call,
                                symbol, "blr x1");
            return add_thread_pointer(assembler, x(0));
        default:
            assembler.symbol_address(x(0), symbol, {arm64_tlv_page, arm64_tlv_low12, true, "tlvp"});
            assembler.emit(Inst::kIdLdr, {named(x(1)), memory(x(0))});
            return assembler.emit(Inst::kIdBlr, {named(x(1))});
    }
}

}  // namespace bc::arm64
