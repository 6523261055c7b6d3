"""Subcommands, flags, outputs and exit statuses."""
import json
import shutil

from harness.process import compiler
from harness.project import ProjectTest, program

HELLO = program('print("hello\\n");')
ARGUMENTS = program('print("%\\n", command_line_arguments);')
UNUSED = program("unused := 1;")


class Outputs(ProjectTest):
    def setUp(self):
        super().setUp()
        self.write("main.bl", HELLO)

    def test_a_build_is_silent_and_leaves_one_file(self):
        self.assertEqual(self.bc("main.bl").text, "")
        self.assertEqual(self.names(), ["main.bl", "out"])
        self.assertEqual(self.start("./out").stdout, b"hello\n")

    def test_names(self):
        self.bc("main.bl", "-o", "exact.bin", "--emit-ir")
        self.bc("--output=tool", "main.bl", "--emit-asm")
        self.bc("-shared", "--output=part", "main.bl")
        self.bc("-c", "main.bl")
        self.assertEqual(self.names(), ["exact.bin", "exact.ir", "libpart.so", "main.bl", "out.o",
                                        "tool", "tool.s"])

    def test_stopping_early_writes_nothing(self):
        for words in (["check"], ["--no-bin"], ["--no-llvm"], ["--no-analyze"], ["--syntax-only"]):
            self.bc(*words, "main.bl")
        self.assertEqual(self.names(), ["main.bl"])

    def test_an_input_is_never_overwritten(self):
        self.assertIn("overwrite", self.bc("main.bl", "-o", "./main.bl", status=102).text)
        self.assertEqual((self.folder / "main.bl").read_text(), HELLO)

    def test_an_output_that_cannot_be_written(self):
        self.assertIn("missing/out", self.bc("main.bl", "-o", "missing/out", status=102).text)

    def test_a_failed_build_keeps_the_old_output(self):
        self.bc("main.bl")
        self.write("main.bl", program("missing();"))
        self.bc("main.bl", status=18)
        self.assertEqual(self.start("./out").stdout, b"hello\n")

    def test_work_dir(self):
        self.write("inner/other.bl", HELLO)
        self.bc("--work-dir=inner", "other.bl")
        self.assertEqual(self.names("inner"), ["other.bl", "out"])

    def test_an_object_needs_no_main(self):
        self.write("part.bl", "twice :: fn (n: s32) s32 #export { return n * 2; }")
        self.write("user.bl", program('print("%", twice(21));',
                                      "twice :: fn (n: s32) s32 #extern;"))
        self.bc("-c", "part.bl", "-o", "part.o")
        self.assertEqual(self.bc("run", "part.o", "user.bl").stdout, b"42")

    def test_statistics_name_the_steps(self):
        text = self.bc("--stats", "main.bl").text
        for word in ("parse", "check", "link", "lines"):
            self.assertIn(word, text)


class BadCommandLines(ProjectTest):
    def test_each_is_explained(self):
        for words, advice in [
                ([], "No source file"),
                (["--relase", "a.bl"], "Did you mean '--release'?"),
                (["-stats", "a.bl"], "Did you mean '--stats'?"),
                (["rnu", "a.bl"], "Did you mean 'run'?"),
                (["a.bl", "-o"], "needs a value"),
                (["a.bl", "-opt=fast"], "release-fast"),
                (["a.bl", "--error-limit=many"], "not a number"),
                (["a.bl", "--target=pdp11"], "--target-supported"),
                (["a.bl", "--release=yes"], "takes no value"),
                (["a.bl", "--emit-llvm"], "--emit-ir"),
                (["a.bl", "-c", "--shared"], "Only one"),
                (["run", "--target=arm64-apple-darwin", "a.bl"], "cannot run here"),
                (["missing.bl"], "missing.bl")]:
            with self.subTest(words=words):
                self.assertIn(advice, self.bc(*words, status=1).stderr.decode())


class Questions(ProjectTest):
    def test_answers(self):
        self.assertEqual(self.bc("--version").stdout, b"0.14.0\n")
        self.assertIn("--release", self.bc("--help").text)
        self.assertIn(self.bc("--target-host").text, self.bc("--target-supported").text)

    def test_the_library_can_be_read(self):
        result = self.start("env", f"XDG_CACHE_HOME={self.folder}", compiler(), "--where-is-api")
        self.assertTrue((self.folder / result.text.strip() / "std/print/print.bl").is_file())


class Running(ProjectTest):
    def test_the_rest_of_the_line_is_the_programs(self):
        self.write("a.bl", ARGUMENTS)
        for word in ("run", "-run", "-silent-run"):
            self.assertEqual(self.bc(word, "a.bl", "--help", "b.bl").stdout,
                             b"[a.bl, --help, b.bl]\n")
        self.assertEqual(self.names(), ["a.bl"])

    def test_statuses(self):
        self.write("seven.bl", "main :: fn () s32 { return 7; }")
        self.bc("run", "seven.bl", status=7)
        self.write("panics.bl", program('panic("on purpose");'))
        self.assertIn("panic: on purpose", self.bc("run", "panics.bl", status=83).text)
        self.bc("panics.bl")
        self.start("./out", status=128 + 6)

    def test_a_script(self):
        self.write("script", f"#!{compiler()} -silent-run\n{ARGUMENTS}").chmod(0o755)
        self.assertEqual(self.start("./script", "-x").stdout, b"[./script, -x]\n")

    def test_modes(self):
        self.write("a.bl", program('assert(false); print("% %", IS_DEBUG, IS_COMPTIME_RUN);'))
        self.bc("run", "a.bl", status=83)
        self.bc("run", "--release", "--assert=on", "a.bl", status=83)
        self.assertEqual(self.bc("run", "--assert=off", "a.bl").stdout, b"true true")
        self.bc("-opt=release-small", "a.bl")
        self.assertEqual(self.start("./out").stdout, b"false false")

    def test_constants(self):
        self.write("a.bl", program('print("% %", FAST, LOUD);'))
        self.assertEqual(self.bc("run", "--define=FAST", "--define", "LOUD=false", "a.bl").stdout,
                         b"true false")

    def test_the_name_blc_gives_its_readings(self):
        self.write("a.bl", program('one := 1; byte: u8 = 200;'
                                   'print("% %", -one + 2, cast(s32) byte);'))
        self.assertEqual(self.bc("run", "a.bl").text, "1 200")
        (self.folder / "blc").symlink_to(shutil.which(compiler()))
        for result in (self.bc("run", "--blc", "a.bl"), self.start("./blc", "-run", "a.bl")):
            self.assertEqual(result.stdout, b"-3 -56")
            self.assertEqual(result.stderr.count(b"warning:"), 2)


class Messages(ProjectTest):
    def test_warnings_can_be_hidden(self):
        self.write("a.bl", UNUSED)
        self.assertIn(b"warning:", self.bc("check", "a.bl").stderr)
        for flag in ("--no-warning", "--no-usage-check", "--silent"):
            self.assertEqual(self.bc("check", flag, "a.bl").text, "")

    def test_paths_and_colours(self):
        path = self.write("deep/a.bl", UNUSED)
        self.assertTrue(self.bc("check", path).text.startswith("a.bl:4:1: warning"))
        self.assertTrue(self.bc("check", "--full-path", "deep/a.bl").text.startswith(f"{path}:4:"))

    def test_the_status_is_the_highest_number_even_past_the_limit(self):
        self.write("a.bl", program("", 'a :: fn () { n: s32 = ""; }\nb :: fn () { b()(); }'))
        self.assertEqual(self.bc("a.bl", "--error-limit=1", status=40).text.count("error("), 1)

    def test_json(self):
        self.write("a.bl", program("missing();", "f :: fn () { absent(); }"))
        lines = self.bc("check", "--diagnostics=json", "a.bl", status=18).stderr.splitlines()
        self.assertEqual([json.loads(line)["line"] for line in lines], [2, 4])
