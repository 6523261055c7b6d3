#include "backend-x64/disassembler.h"

#include <Zydis/Zydis.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "support/error.h"

namespace bc::x64 {
namespace {

ZydisFormatter make_formatter() {
    ZydisFormatter formatter;
    ZydisFormatterInit(&formatter, ZYDIS_FORMATTER_STYLE_INTEL);
    for (const ZydisFormatterProperty padding :
         {ZYDIS_FORMATTER_PROP_ADDR_PADDING_ABSOLUTE, ZYDIS_FORMATTER_PROP_DISP_PADDING,
          ZYDIS_FORMATTER_PROP_IMM_PADDING}) {
        ZydisFormatterSetProperty(&formatter, padding, ZYDIS_PADDING_DISABLED);
    }
    ZydisFormatterSetProperty(&formatter, ZYDIS_FORMATTER_PROP_HEX_UPPERCASE, ZYAN_FALSE);
    return formatter;
}

// Zydis shows a field that is yet to be relocated as the address of the next instruction.
void name_symbol(std::string& line, uint32_t next, std::string_view name, int64_t offset) {
    const std::string operand =
        offset == 0 ? std::string(name) : fmt::format("{}{:+}", name, offset);
    const std::string placeholder = fmt::format("{:#x}", next);
    size_t at = line.find(fmt::format("[{}]", placeholder));
    if (at != std::string::npos) {
        line.replace(at + 1, placeholder.size(), operand);
    } else if (line.ends_with(placeholder)) {
        line.replace(line.size() - placeholder.size(), placeholder.size(), operand);
    } else {
        line += fmt::format("  ; {}", name);
    }
}

}  // namespace

std::string disassemble(const ir::machine::Code& code, ir::machine::Extent extent,
                        const ir::Module& module) {
    ZydisDecoder decoder;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    const ZydisFormatter formatter = make_formatter();
    const std::span<const ir::machine::Reference> references = code.references_from(extent.start);
    auto reference = references.begin();
    std::string text;
    for (uint32_t at = extent.start; at < extent.instructions_end;) {
        ZydisDecodedInstruction instruction;
        std::array<ZydisDecodedOperand, ZYDIS_MAX_OPERAND_COUNT> operands;
        if (!ZYAN_SUCCESS(ZydisDecoderDecodeFull(&decoder, &code.bytes()[at],
                                                 extent.instructions_end - at, &instruction,
                                                 operands.data()))) {
            internal_error("the encoder wrote an invalid instruction");
        }
        const uint32_t offset = at - extent.start;
        std::array<char, 128> buffer{};
        ZydisFormatterFormatInstruction(&formatter, &instruction, operands.data(),
                                        instruction.operand_count_visible, buffer.data(),
                                        buffer.size(), offset, nullptr);
        std::string line = buffer.data();
        at += instruction.length;
        if (reference != references.end() && reference->offset < at) {
            name_symbol(line, at - extent.start, module.name_of(reference->symbol),
                        int64_t{reference->addend} + at - reference->offset);
            ++reference;
        }
        text += fmt::format("{:6x}  {}\n", offset, line);
    }
    return text;
}

}  // namespace bc::x64
