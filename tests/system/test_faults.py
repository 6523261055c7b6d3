"""What a program says when it fails: the cause, and the BL frames that led there."""
import itertools
import re

from harness.modes import MODES
from harness.process import compiler, is_sanitized
from harness.workbench import Workbench

PROGRAM = """\
#import "std/print"
#import "std/thread"
C :: #import "libc";
Large :: struct { bytes: [100000]u8; last: s32; }
deep :: fn (n: s32) s32 #noinline { if n < 0 then return 0; return deep(deep(n + 1)); }  // deep
compare :: fn (_: *u8, _: *u8) s32 { panic("in a callback"); return 0; }  // compare
nothing: *Large;
fail :: fn (how: string_view) s32 #noinline {
    numbers := [3]s32.{ 1, 2, 3 };
    zero :: cast(s32) how.len / 100;
    switch how[0] {
        'i' { return numbers[zero + 7]; }  // index
        'n' { return @cast(*s32) nothing; }  // null
        'l' { return nothing.last; }  // large
        'd' { return 1 / zero; }  // divide
        'a' { assert(zero == 1, "not one"); }  // assert
        'p' { panic("at %", 5); }  // panic
        'o' { return deep(zero) + 1; }  // overflow
        's' { return @cast(*s32) (0x123456789a0 + cast(s64) zero); }  // stray
        'c' { return cast(s32) C.strlen(cast(*s8) 0x123456789a0) + 1; }  // c
        'q' { C.qsort(cast(*u8) numbers.ptr, 3, 4, &compare); }  // qsort
        'f' { return (cast(*fn () s32) nothing)() + 1; }  // function
        'b' { print_backtrace(); }  // backtrace
        'u' { print("%", numbers[zero + 3]); }  // unwritten
        'w' { writable := "text"; writable[0] = how[0]; }  // write
        default {}
    }
    return 0;
}
work :: fn (_: *u8) s32 { return fail(command_line_arguments[1]) + 1; }  // work
main :: fn () s32 {
    if command_line_arguments.len == 2 then return fail(command_line_arguments[1]) * 2;  // main
    thread :: thread_create(&work);
    thread_join(thread);
    return 0;
}
"""
CHECKS = {"index": "Index 7 is outside the length 3", "large": "null pointer",
          "divide": "divided by zero", "assert": "not one", "panic": "at 5",
          "qsort": "in a callback", "unwritten": "Index 3 is outside the length 3"}
FAULTS = {"null": "null pointer", "function": "null pointer", "overflow": "Stack overflow",
          "stray": "the address 0x123456789a0", "c": "the address 0x123456789a0",
          "write": "no access to the address"}
INNERMOST = {"overflow": ["deep"], "qsort": ["compare"]}


def line_of(label):
    return 1 + [line.endswith(f"// {label}") for line in PROGRAM.splitlines()].index(True)


def frames_in(text):
    """A recursion counts once."""
    frames = re.findall(r"^  (\w+) /.*/main\.bl:(\d+)$", text, re.MULTILINE)
    return [frame for frame, _ in itertools.groupby(frames)]


class Faults(Workbench):
    def setUp(self):
        super().setUp()
        self.write("main.bl", PROGRAM)

    def check(self, command, causes):
        for how, cause in causes.items():
            for caller, *more in (["main"], ["work", "in-a-thread"]):
                with self.subTest(command=command, how=how, caller=caller):
                    result = self.attempt(*command, how, *more)
                    self.assertNotIn(result.status, (0, 124))
                    self.assertIn(cause, result.stderr.decode())
                    wanted = [*((name, name) for name in INNERMOST.get(how, [])), ("fail", how),
                              (caller, caller)]
                    self.assertEqual(frames_in(result.stderr.decode()),
                                     [(name, str(line_of(label))) for name, label in wanted])

    def check_executable(self, mode, causes, *flags):
        self.bc(*MODES[mode].flags, *flags, "main.bl", "-o", "a.exe")
        self.check((*MODES[mode].launcher, "./a.exe"), causes)

    def test_in_executables(self):
        for mode in ("debug", "static", "arm64", "windows"):
            self.check_executable(mode, CHECKS | FAULTS)

    def test_on_macos_as_far_as_the_loader_goes(self):
        for mode in ("macos", "macos-arm64"):
            self.check_executable(mode, CHECKS)

    def test_in_memory(self):
        self.check((compiler(), "run", "main.bl"), CHECKS | FAULTS)

    def test_the_caller_of_c_is_found(self):
        self.write("main.bl", """\
            snprintf :: fn (to: *u8, size: usize, format: *u8) s32 #extern #c_vargs;
            qsort :: fn (items: *u8, count: usize, size: usize, less: *fn () s32) #extern;
            deep :: fn () s32 { return snprintf(null, 0, "%f".ptr, 1.5) + deep(); }
            stop :: fn () s32 { unreachable; return 0; }
            sort :: fn () { items: [10]s32; qsort(auto items.ptr, 10, 4, &stop); }
            main :: fn () s32 { if command_line_arguments.len == 1 then deep(); sort(); return 0; }
        """)
        self.bc("main.bl")
        for command in (["./out"], [compiler(), "run", "main.bl"]):
            for words, wanted in (([], ["deep", "main"]), (["sort"], ["stop", "sort", "main"])):
                frames = frames_in(self.attempt(*command, *words).stderr.decode())
                self.assertEqual([name for name, _ in frames], wanted)

    def test_a_double_free_leaves_the_compiler_whole(self):
        if is_sanitized():
            self.skipTest("the sanitizer reports it first")
        twice = "twice :: fn () s32 { p :: alloc(10); free(p); free(p); return 0; }\n"
        for call, status in (("twice()", 134), ("#run twice()", 83)):
            self.write("main.bl", f"{twice}main :: fn () s32 {{ return {call}; }}")
            result = self.attempt(compiler(), "run", "main.bl")
            self.assertEqual(result.status, status)
            self.assertIn("double free", result.text)

    def test_a_release_build_with_checks(self):
        causes = {how: cause for how, cause in (CHECKS | FAULTS).items() if how != "assert"}
        self.check_executable("release", causes, "--checks=on")

    def test_the_line_within_a_statement(self):
        self.write("main.bl", """\
            one :: fn () => 1;
            add :: fn (a: s32, b: s32) => a + b;
            main :: fn () s32 {
                numbers := [1]s32.{ 0 };
                nothing: *s32;
                return add(
                    if command_line_arguments.len == 1 then
                        @nothing else
                        numbers[one()],
                    one());
            }""")
        self.bc("main.bl")
        for words, line in (([], "8"), (["index"], "9")):
            self.assertEqual(frames_in(self.attempt("./out", *words).stderr.decode()),
                             [("main", line)])

    def test_one_of_several_threads_gives_its_backtrace(self):
        self.write("main.bl", "main :: fn () s32 { #parallel loop _ in 0..99 { panic(); } "
                              "return 0; }")
        self.bc("main.bl")
        for _ in range(20):
            self.assertEqual(self.attempt("./out").text.count("Backtrace:"), 1)

    def test_a_generator_that_resumes_itself(self):
        self.write("main.bl", """\
            running: Generator(s32);
            again :: fn () s32 #generator { running.next(); }
            main :: fn () s32 { running = again(); return running.next()._0; }""")
        self.assertIn("while it ran", self.bc("run", "main.bl", status=83).text)

    def test_checks_keep_a_read_that_nothing_uses(self):
        self.write("main.bl", "p: *s32; main :: fn () s32 { _ :: @p; return 0; }")
        self.assertIn("null pointer", self.bc("run", "--release", "--checks=on", "main.bl",
                                              status=83).text)

    def test_inlined_calls_are_shown(self):
        self.write("main.bl", """\
            inner :: fn (n: s32) s32 #inline { return 6 / n; }
            outer :: fn (n: s32) s32 #inline {
                return inner(n - 1) + 1;
            }
            main :: fn () s32 { return outer(auto command_line_arguments.len); }""")
        for flags in (["--release"], ["-opt=release-with-debug-info"]):
            self.bc(*flags, "--checks=on", "main.bl")
            self.assertEqual(frames_in(self.attempt("./out").stderr.decode()),
                             [("inner", "1"), ("outer", "3"), ("main", "5")])

    def test_a_release_build_gives_the_cause_alone(self):
        self.bc("--release", "main.bl")
        for how, cause in (FAULTS | {"divide": "divided by zero"}).items():
            result = self.attempt("./out", how)
            self.assertGreater(result.status, 128)
            self.assertRegex(result.text, rf"\Apanic: .*{cause}.*\n\Z")

    def test_in_tests(self):
        self.write("main.bl", PROGRAM + """
            overflows :: fn () #test { fail("overflow"); }
            spins :: fn () #test { loop {} }
            passes :: fn () #test {}""")
        text = self.bc("test", "--timeout=1", "main.bl", status=2).text
        self.assertRegex(text, r"(?s)Stack overflow.*  fail /.*  overflows /.*  spins /")

    def test_a_program_asks_for_its_backtrace(self):
        self.bc("main.bl")
        self.assertEqual(self.start("./out", "backtrace").stdout.decode(),
                         f"Backtrace: \n  {self.folder}/main.bl:{line_of('backtrace')}: fail\n"
                         f"  {self.folder}/main.bl:{line_of('main')}: main\n")

    def test_lines_are_right_across_files_and_many_functions(self):
        # Long gaps and long lines need the line program's longer operations.
        calls = [f"f{index} :: fn () {{{chr(10) * (index % 7)} x := [40]s64.{{ {'1, ' * 40} }};"
                 f" if x[{index % 40}] == 1 then f{index + 1}(); }}\n" for index in range(200)]
        self.write("even.bl", "".join(calls[0::2]))
        self.write("odd.bl", "".join(reversed(calls[1::2])))
        self.write("main.bl", """#import "std/print"
            #load "even.bl"
            #load "odd.bl"
            f200 :: fn () {
                frames :: os_get_backtrace(1, 200);
                loop i := 0; i < frames.len; i += 1 {
                    print("% % %\\n", frames[i].function, frames[i].file, frames[i].line);
                }
            }
            main :: fn () s32 { f0(); return 0; }""")
        wanted = []
        for index in reversed(range(200)):
            path = self.folder / ("odd.bl" if index % 2 else "even.bl")
            line = path.read_text().split(f" f{index + 1}();")[0].count("\n") + 1
            wanted.append(f"f{index} {path} {line}")
        self.assertEqual(self.bc("run", "main.bl").stdout.decode().splitlines(), wanted)
