"""Functions whose code or frame is beyond the reach of short branches and offsets."""
from harness.cases import Case
from harness.project import ProjectTest, program


class LargeFunctions(ProjectTest):
    def check(self, body: str, before: str, expected: str) -> None:
        source = self.write("large.bl", program(body, before))
        self.write("large.out", expected)
        for mode in ("debug", "release", "arm64", "arm64-release"):
            with self.subTest(mode=mode):
                Case(source).check(mode, False)

    def test_a_branch_over_more_than_a_mebibyte(self) -> None:
        # Each statement takes at least eleven instructions on AArch64.
        numbers = [0x0123_4567_89ab_cdef * n % 2**63 | 1 << 62 for n in range(1, 25_001)]
        statements = "\n".join(f"mix({n}, {n ^ 0x1111_1111_1111_1111});" for n in numbers)
        self.check('run(1); run(0); run(3); print("%\\n", total);', f"""
            total: u64;
            mix :: fn (a: u64, b: u64) #noinline {{ total += a ^ b; }}
            run :: fn (choice: s32) #noinline {{
                if (choice & 1) == 0 then return;
                switch choice {{ 1 {{ {statements} }} 2 {{ mix(2, 0); }} 3 {{ mix(3, 0); }}
                                 4 {{ mix(4, 0); }} default; }}
            }}""", f"{(0x1111_1111_1111_1111 * len(numbers) + 3) % 2**64}\n")

    def test_a_frame_of_megabytes(self) -> None:
        self.check('print("%\\n", spread(1, 2, 3, 4, 5, 6, 7, 8, 9, 1000));', """
            spread :: fn (a: s32, b: s32, c: s32, d: s32, e: s32, f: s32, g: s32, h: s32, i: s32,
                          at: s32) s64 #noinline {
                first: [1000001]u8;
                second: [300000]s64;
                first[at] = cast(u8) (a + b + c + d + e + f + g + h + i);
                second[at] = 100;
                second[299999] = 2000;
                return cast(s64) first[1000] + second[1000] + second[at + 298999];
            }""", "2145\n")
