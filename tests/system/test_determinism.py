"""The output, and every message, is the same for any number of threads."""
import sys
from pathlib import Path

from bench import generate_generic
from harness.project import ProjectTest, program

GENERATOR = Path(__file__).parents[1] / "bench" / "generate.py"


class Determinism(ProjectTest):
    def expect_one_result(self, *flags, status=0):
        results = set()
        for threads in (["--no-jobs"], [], [], []):
            text = self.bc("main.bl", *flags, *threads, status=status).text
            results.add((text, b"" if status else (self.folder / "out").read_bytes()))
        self.assertEqual(len(results), 1)

    def test_plain_program(self):
        self.start(sys.executable, GENERATOR, "--lines", "15000", "--out", ".")
        self.expect_one_result()
        self.expect_one_result("--release")

    def test_polymorphs_and_compile_time_calls(self):
        generate_generic.generate(3000, self.folder)
        self.expect_one_result()

    def test_bodies_that_ask_for_the_same_instance(self):
        # The first body to ask decides how the instance's type is spelled, in any run.
        functions = "".join(
            f"f{n} :: fn () {{ show(struct {{ m{n}: [{n // 40 + 1}]u8; }}.{{}}, square({n})); }}\n"
            for n in range(800))
        calls = "".join(f"f{n}();" for n in range(800))
        self.write("main.bl", program(calls, functions + """
            show :: fn (value: ?T, number: s32) { print("% %\\n", value, number); }
            square :: fn (n: s32) s32 #comptime { s := 0; loop _ in 0..n { s += n; } return s; }
            """))
        self.expect_one_result()
        self.assertRegex(self.start("./out").text.splitlines()[799], r"m760 = .* 638401$")

    def test_compile_time_effects_keep_their_order(self):
        functions = "".join(f"f{n} :: fn () s32 {{ return id(ticket()); }}\n" for n in range(500))
        calls = "".join(f'print("% ", f{n}());' for n in range(500))
        self.write("main.bl", program(calls, functions + """
            issued: s32;
            id :: fn (value: ?T) T { return value; }
            ticket :: fn () s32 #comptime { issued += 1; return issued; }"""))
        self.expect_one_result()
        self.assertEqual(self.start("./out").text.split(), [str(n + 1) for n in range(500)])

    def test_messages_and_compile_time_output(self):
        bodies = ["unused := 1;", "return 1;", "say({});", "missing{}();", ""]
        functions = "".join(f"f{n} :: fn () {{ {bodies[n % 5].format(n)} }}\n" for n in range(400))
        self.write("main.bl", 'say :: fn (n: s32) #comptime { print("% ", n); }\n' + functions)
        self.expect_one_result("--error-limit=1000", status=71)
