#include "objfile/unwind.h"

#include <catch2/catch.hpp>

namespace bc::objfile {
namespace {

using Bytes = std::vector<uint8_t>;
using enum FrameStep::Kind;

constexpr uint8_t rbx = 3;
constexpr uint8_t rbp = 5;
constexpr uint8_t xmm6 = 38;

Bytes windows_codes(const std::vector<FrameStep>& steps) {
    UnwindTable table({Arch::x86_64, System::windows});
    table.add(SymbolId(0), 0, 100, steps);
    Section code;
    table.finish(code);
    return code.bytes;
}

// Without the padding.
Bytes call_frame_program(Arch arch, const std::vector<FrameStep>& steps) {
    UnwindTable table({arch, System::linux_gnu});
    table.add(SymbolId(0), 0, 1000, steps);
    Section code;
    const Section frames = table.finish(code);
    Bytes program(frames.bytes.begin() + frames.relocations.at(0).offset + 9, frames.bytes.end());
    while (program.back() == 0) program.pop_back();
    return program;
}

}  // namespace

TEST_CASE("Windows' codes undo a prologue from its end") {
    CHECK(windows_codes({{push, rbx, 16, 1},
                         {move_stack, 0, 48, 5},
                         {begin_epilogue, 0, 0, 20},
                         {move_stack, 0, 16, 24}}) == Bytes{1, 5, 2, 0, 5, 0x32, 1, 0x30});
    CHECK(windows_codes({{move_stack, 0, 0x1008, 7}}) ==
          Bytes{1, 7, 3, 0, 7, 0x11, 0, 0x10, 0, 0, 0, 0});
}

TEST_CASE("a realigned frame is found from the frame pointer on Windows") {
    CHECK(windows_codes({{push, rbp, 16, 1},
                         {anchor, rbp, 16, 4},
                         {push, rbx, 24, 5},
                         {move_stack, 0, 4000, 12},
                         {save, xmm6, 48, 16},
                         {realign, 0, 0, 20}}) ==
          Bytes{1, 20, 7, 0x25, 16, 0x69, 0, 0, 0, 0, 12, 0x03, 12, 0x22, 5, 0x30, 1, 0x50, 0, 0});
}

TEST_CASE("call frames follow the stack pointer until there is a frame pointer") {
    CHECK(call_frame_program(Arch::x86_64, {{push, rbp, 16, 1},
                                            {anchor, rbp, 16, 4},
                                            {push, rbx, 24, 5},
                                            {move_stack, 0, 64, 9}}) ==
          Bytes{0x41, 0x0e, 16, 0x86, 2, 0x43, 0x0c, 6, 16, 0x41, 0x83, 3});
}

TEST_CASE("an epilogue's rules end with it") {
    CHECK(call_frame_program(Arch::arm64, {{push, 40, 16, 4},
                                           {begin_epilogue, 0, 0, 96},
                                           {move_stack, 0, 0, 100},
                                           {end_epilogue, 0, 0, 104}}) ==
          Bytes{0x44, 0x0e, 16, 0x05, 72, 2, 0x0a, 0x04, 96, 0, 0, 0, 0x0e, 0, 0x44, 0x0b});
}

}  // namespace bc::objfile
