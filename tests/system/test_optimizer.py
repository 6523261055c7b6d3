"""Checks what a release build makes of the functions in tests/optimizer/.

Comments above an exported function say what its code must be like:

    // WHERE has: PATTERN     A line matches the regular expression.
    // WHERE lacks: PATTERN   None does.

WHERE is `ir`, or for machine code `x64`, `v3` or `arm64`.
"""
import re

from harness.process import ROOT
from harness.project import ProjectTest, program

_X64 = "--target=x86_64-pc-linux-gnu"
_LISTINGS = {"ir": (_X64, "--emit-ir"), "x64": (_X64, "--emit-asm"),
             "v3": (_X64, "--cpu=x86-64-v3", "--emit-asm"),
             "arm64": ("--target=aarch64-unknown-linux-gnu", "--emit-asm")}


def _expectations(text: str) -> list[tuple[str, str, bool, str]]:
    """Each as the function, where to look, whether it must be there, and the pattern."""
    return [(name, where, verb == "has", pattern)
            for comments, name in re.findall(r"((?:^//.*\n)+)(\w+) :: fn", text, re.MULTILINE)
            for where, verb, pattern in re.findall(r"// (\w+) (has|lacks): (.*)", comments)]


class Optimizer(ProjectTest):
    def listing(self, source: str, *flags: str) -> dict[str, str]:
        """The text of each function."""
        self.bc("--verify-ir", "-c", source, "-o", "out", *flags)
        text = (self.folder / ("out.ir" if "--emit-ir" in flags else "out.s")).read_text()
        parts = [part.split("\n", 1) for part in text.strip().split("\n\n")]
        return {head.removeprefix("function ").removesuffix(":"): body for head, body in parts}

    def test_functions_come_out_as_their_comments_say(self) -> None:
        for source in sorted((ROOT / "tests/optimizer").glob("*.bl")):
            listings = {where: self.listing(str(source), "--release", *flags)
                        for where, flags in _LISTINGS.items()}
            expectations = _expectations(source.read_text())
            self.assertTrue(expectations, source)
            for name, where, is_wanted, pattern in expectations:
                with self.subTest(function=name, where=where, pattern=pattern):
                    code = listings[where][name]
                    self.assertEqual(bool(re.search(pattern, code)), is_wanted, code)

    def test_each_level_does_what_it_says(self) -> None:
        self.write("sum.bl", """
            sum :: fn (values: []s32) s32 #export {
                total := 0;
                loop i := 0; i < values.len; i += 1 { total += values[i]; }
                return total;
            }""")
        fast, small, debuggable = (
            self.listing("sum.bl", _X64, "--emit-asm", f"-opt=release-{level}")["sum"]
            for level in ("fast", "small", "with-debug-info"))
        self.assertLess(len(small.splitlines()) * 2, len(fast.splitlines()))
        self.assertNotIn("mov rbp, rsp", fast)
        self.assertIn("mov rbp, rsp", debuggable)
        self.assertIn("paddd", debuggable)

    def test_a_debuggable_build_stores_what_is_later_overwritten(self) -> None:
        self.write("twice.bl", """
            look :: fn () #extern;
            twice :: fn () s16 #export {
                shown: s16 = 11;
                look();
                shown += 1;
                return shown;
            }""")
        code = self.listing("twice.bl", "--emit-ir", "-opt=release-with-debug-info")["twice"]
        self.assertRegex(code, r"store i16 \$0, 11\n +call @look")

    def test_a_debuggable_loop_keeps_its_variables_if_an_inner_loop_calls(self) -> None:
        self.write("rows.bl", """
            visit :: fn (weight: s16) #extern;
            rows :: fn (count: s32) #export {
                weight: s16 = 1;
                loop row := 0; row < count; row += 1 {
                    weight *= 3;
                    loop column := 0; column < count; column += 1 { visit(weight); }
                }
            }""")
        code = self.listing("rows.bl", "--emit-ir", "-opt=release-with-debug-info")["rows"]
        self.assertRegex(code, r"store i16 \$\d+, %")

    def test_what_is_not_reached_is_left_out(self) -> None:
        self.write("main.bl", program("if is_wanted() then report();", """
            is_wanted :: fn () bool { return false; }
            report :: fn () #noinline { print("a rare message"); }"""))
        for flags, is_kept in (((), True), (("--release",), False)):
            self.bc("main.bl", *flags)
            self.assertEqual(b"a rare message" in (self.folder / "out").read_bytes(), is_kept)

    def test_the_bytes_do_not_depend_on_the_threads(self) -> None:
        source = ROOT / "tests/bench/kernels/tokenizer.bl"
        outputs = set()
        for flags in ((), ("--no-jobs",), ()):
            self.bc("--release", source, *flags)
            outputs.add((self.folder / "out").read_bytes())
        self.assertEqual(len(outputs), 1)
