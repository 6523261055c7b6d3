"""The output, and every message, is the same for any number of threads."""
import sys
from pathlib import Path

from bench import generate_generic
from harness.project import ProjectTest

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

    def test_messages_and_compile_time_output(self):
        bodies = ["unused := 1;", "return 1;", "say({});", "missing{}();", ""]
        functions = "".join(f"f{n} :: fn () {{ {bodies[n % 5].format(n)} }}\n" for n in range(400))
        self.write("main.bl", 'say :: fn (n: s32) #comptime { print("% ", n); }\n' + functions)
        self.expect_one_result("--error-limit=1000", status=71)
