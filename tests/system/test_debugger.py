"""Debug information, as a real gdb and LLVM's tools read it."""
import subprocess
import time

from harness.platforms import ARM64, LINUX, PLATFORMS, WINDOWS
from harness.process import ROOT
from harness.workbench import Workbench

PROGRAM = """\
#import "std/print"
Color :: enum s8 { RED = -1; GREEN = 5; }
Number :: union { whole: u32; real: f32; }
Node :: struct { value: s64; next: *Node; color: Color; }
Big :: struct { words: [5]s64; }
counter: u16 = 40;
per_thread: s32 = 9 #thread_local;
weigh :: fn (node: Node, big: Big, scale: f64) f64 #noinline {
    sum := cast(f64) (node.value + big.words[4]);  // sum
    counter += 2;
    return sum * scale;  // return
}
twice :: fn (x: s32) s32 #noinline { return 2 * x; }
main :: fn () s32 {
    last := Node.{ 2, null, Color.RED };  // first
    first := Node.{ 1, &last, Color.GREEN };
    number := Number.{ whole = 0x3f800000 };
    text :: "hello";
    numbers := [3]s32.{ 7, 8, 9 };
    view: []s32 = numbers;
    is_ready, shadowed := per_thread > 0, 1;
    action := &twice;
    loop i := 0; i < 2; i += 1 {
        shadowed := 2.5;
        print("% % % % %\\n", shadowed, number.real, text, view, is_ready);  // inner
    }
    weight :: weigh(first, .{ .{ 1, 2, 3, 4, 5 } }, 0.5);  // call
    print("% %\\n", weight, action(shadowed));  // after
    loop index := 0; index < 9; index += 1 { numbers[index] = 0; }  // outside
    return 0;
}
"""


def line_of(label):
    return 1 + [line.endswith(f"// {label}") for line in PROGRAM.splitlines()].index(True)


def at(label):
    return f"main.bl:{line_of(label)}"


class Debugger(Workbench):
    def setUp(self):
        super().setUp()
        self.write("main.bl", PROGRAM)

    def debug(self, platform, script, *flags):
        """Each step is a command and what it prints. The first `continue` starts the program."""
        self.bc(f"--target={platform.triple}", *flags, "main.bl", "-o", "a.exe")
        start = ["starti"] if platform == LINUX else []
        if platform == ARM64:
            socket = self.folder / "gdb.socket"
            stub = subprocess.Popen([*ARM64.launcher(), "-g", socket, "a.exe"], cwd=self.folder,
                                    stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            self.addCleanup(stub.wait)
            self.addCleanup(stub.kill)
            while stub.poll() is None and not socket.exists():
                time.sleep(0.01)
            start = ["set sysroot /usr/aarch64-linux-gnu", f"target remote {socket}"]
        commands = [*start, *(each for command, _ in script for each in ("echo @@@", command))]
        answers = self.attempt("sh", "-c", 'exec gdb-multiarch "$@" 2>&1', "-", "-nx", "-batch",
                               *(word for each in commands for word in ("-ex", each)),
                               "a.exe").text.split("@@@")[1:]
        self.assertEqual(len(answers), len(script))
        for (command, wanted), answer in zip(script, answers):
            self.assertRegex(answer, wanted or ".*", f"{platform.triple}: {command}")

    def test_breakpoints_stepping_and_frames(self):
        for platform in (LINUX, ARM64):
            self.debug(platform, [
                ("break main", rf"\ABreakpoint 1 at \w+: file .*main.bl, line {line_of('first')}"),
                ("continue", at("first")),
                ("next", rf"\A{line_of('first') + 1}\t"),
                (f"advance {at('call')}", at("call")),
                ("step", rf"weigh \(node=\.\.\., big=\.\.\., scale=0\.5\) at .*{at('sum')}"),
                ("next 2", rf"{line_of('return')}\t"),
                ("bt", rf"\A#0  weigh .*{at('return')}\n#1 .* in main \(\) at .*{at('call')}\n\Z"),
                ("print big", r"\{words = \{1, 2, 3, 4, 5\}\}"),
                ("print node.next->color", "RED"),
                ("print sum", "= 6\n"),
                ("print counter", "= 42\n"),
                ("up", None),
                ("print first.value", "= 1\n"),
                ("down", None),
                ("finish", "Value returned is .* = 3\n"),
                ("break twice", None),
                ("continue", r"twice \(x=1\)"),
            ])

    def test_values_and_scopes(self):
        for platform in (LINUX, ARM64):
            self.debug(platform, [
                (f"break {at('inner')} if i == 1", None),
                ("continue", at("inner")),
                ("print shadowed", "= 2.5\n"),
                ("print first", r"\{value = 1, next = 0x\w+, color = GREEN\}"),
                ("print *first.next", r"\{value = 2, next = 0x0, color = RED\}"),
                ("print number", r"\{whole = 1065353216, real = 1\}"),
                ("print text", r'\{len = 5, ptr = 0x\w+ "hello"\}'),
                ("print *view.ptr@view.len", r"\{7, 8, 9\}"),
                ("print is_ready", "= true\n"),
                ("print action", r"\(s32 \(\*\)\(s32\)\) 0x\w+ <twice>"),
                ("whatis view", r"type = \[\]s32\n"),
                ("ptype Node", r"s64 value;\s+Node \*next;\s+Color color;"),
                (f"source {ROOT}/scripts/gdb_printers.py", None),
                ("print text", '= "hello"\n'),
                ("print view", r"= \[\]s32 of 3 = \{7, 8, 9\}\n"),
                (f"advance {at('after')}", at("after")),
                ("print shadowed", "= 1\n"),
                ("print i", 'No symbol "i"'),
            ])

    def test_calls_thread_locals_and_a_failed_check(self):
        self.debug(LINUX, [
            ("break main", None),
            ("continue", None),
            ("print twice(per_thread)", "= 18\n"),
            ("continue", "SIGTRAP"),
            ("frame function main", at("outside")),
            ("print index", "= 3\n"),
        ])

    def test_an_optimized_build_has_lines_variables_and_frames(self):
        for platform in (LINUX, ARM64):
            self.debug(platform, [
                ("break weigh", None),
                ("continue", r"weigh \(node=\.\.\., big=\.\.\., scale=0\.5\) at .*main.bl:"),
                ("bt", rf"#1 .* at .*{at('call')}"),
                ("print counter", "= 40\n"),
                ("print node.next->color", "RED"),
                ("print big", r"\{words = \{1, 2, 3, 4, 5\}\}"),
                (f"advance {at('return')}", None),
                ("print sum", "= 6\n"),
                ("up", None),
                ("print number", r"\{whole = 1065353216, real = 1\}"),
                ("print shadowed", "= 1\n"),
            ], "-opt=release-with-debug-info")

    def test_an_optimized_loop_shows_true_values_or_none(self):
        self.write("main.bl", """\
            look :: fn () #noinline { seen += 1; }
            seen: s32;
            main :: fn () s32 {
                count :: cast(s32) command_line_arguments.len * 100;
                tight := 0;
                loop i := 0; i < count; i += 1 { tight += i * i; }
                total := 0;
                loop round := 0; round < count; round += 1 {
                    total += round + 10;
                    look();
                }
                return if tight + total + seen == 0 then 1 else 0;
            }""")
        for platform in (LINUX, ARM64):
            self.debug(platform, [
                ("break look if seen == 2", None),
                ("continue", None),
                ("up", "main.bl:10"),
                ("info locals", r"\Around = 2\ncount = 100\ntight = <optimized out>\ntotal = 33\n"),
            ], "-opt=release-with-debug-info")

    def test_inlined_calls_are_frames(self):
        self.write("main.bl", """\
            inner :: fn (n: s32) {
                twice := n * 2;
                print("%", twice);
            }
            outer :: fn (n: s32) { inner(n + 41); }
            main :: fn () s32 {
                n := cast(s32) command_line_arguments.len;
                if n > 0 {
                    m := n + 5;
                    outer(m);
                }
                return n - 1;
            }""")
        for platform in (LINUX, ARM64):
            self.debug(platform, [
                ("break inner", None), ("continue", None),
                ("bt", r"#0  inner \(n=47\).*\n#1  outer \(n=6\).*:5\n#2  main .*:10\n"),
                ("tbreak main.bl:3", None), ("continue", None), ("print twice", "= 94\n"),
                ("up 2", None), ("info locals", r"\Am = 6\nn = 1\n"),
            ], "-opt=release-with-debug-info")

    def test_a_breakpoint_in_a_short_loop_is_reached_each_time(self):
        self.write("main.bl", """\
            show :: fn (n: s32) { print("%", n); }
            main :: fn () s32 { loop i in 0..3 { show(i); } return 0; }""")
        self.debug(LINUX, [("break show if n == 2", None), ("continue", r"show \(n=2\)")],
                   "-opt=release-with-debug-info")

    def test_captures_and_lines_inside_loops(self):
        self.write("main.bl", """\
            main :: fn () s32 {
                scale, sum := 3, 4;
                add :: fn [scale, &sum] (n: s32) #noinline {
                    sum += n * scale;
                };
                loop n in 5..8 {
                    print("% %", n, sum);
                    add(n);
                }
                #parallel loop _ in 0..1 {
                    print("%", sum);
                }
                return 0;
            }""")
        for flags in ([], ["-opt=release-with-debug-info"]):
            self.debug(LINUX, [
                ("tbreak main.bl:7", None), ("continue", None), ("print n", "= 5\n"),
                ("tbreak main.bl:4", None), ("continue", None),
                ("info locals", r"\Ascale = 3\nsum = 4\n"),
                ("tbreak main.bl:11", None), ("continue", None), ("print sum", "= 58\n"),
            ], *flags)

    def test_constants(self):
        self.write("main.bl", """\
            LIMIT :: 42;
            NAME :: "bc";
            main :: fn () s32 {
                step :: 17;
                return step + LIMIT;
            }""")
        self.debug(LINUX, [
            ("break main.bl:5", None), ("continue", None), ("print step", "= 17\n"),
            ("print LIMIT", "= 42\n"), ("print NAME.len", "= 2\n"),
        ])

    def test_a_release_build_unwinds(self):
        self.debug(LINUX, [("break weigh", None), ("continue", None),
                           ("bt", r"\A#0 .* weigh .*\n#1 .* main \(\)\n\Z")], "--release")

    def test_gdb_reads_a_windows_executable(self):
        self.debug(WINDOWS, [("info line weigh", f"Line {line_of('sum') - 1} of .*main.bl"),
                             ("info scope weigh", "Symbol scale is a variable"),
                             ("print counter", "= 40\n"), ("ptype Color", "RED = -1, GREEN = 5")])

    def test_llvm_finds_no_fault_in_any_format(self):
        for platform in PLATFORMS.values():
            for flags in ([], ["-c"], ["--shared"], ["-opt=release-with-debug-info"]):
                with self.subTest(platform=platform.triple, flags=flags):
                    self.write("main.bl", PROGRAM + "entry :: fn () #export { main(); }")
                    self.bc(f"--target={platform.triple}", *flags, "main.bl", "-o", "a.exe")
                    self.assertIn("No errors", self.tool("llvm-dwarfdump-19", "--verify", "a.exe"))
                    self.assertRegex(self.tool("llvm-dwarfdump-19", "--name=weigh", "a.exe"),
                                     rf"main.bl\"\)\s+DW_AT_decl_line\s+\({line_of('sum') - 1}\)")

    def test_an_object_keeps_its_information_behind_another(self):
        self.bc("-c", "main.bl", "-o", "main.o")
        other = self.compile_c(["gcc"], self.write("other.c", "int other() { return 1; }"), "-g")
        self.tool("gcc", other, "main.o", "-o", "a")
        said = self.tool("gdb", "-nx", "-batch", "-ex", "break weigh", "-ex", "run", "-ex",
                         "print node", "a")
        self.assertRegex(said, r"\{value = 1, next = 0x\w+, color = GREEN\}")

    def test_perf_names_the_functions(self):
        self.write("main.bl", """\
            churn :: fn (seed: u64) u64 #noinline {
                loop x, i := seed, 0; true; i += 1 {
                    x = x * 31 + x / 7;
                    if i == 30000000 then return x;
                }
                return 0;
            }
            main :: fn () s32 { return if churn(3) == 1 then 1 else 0; }""")
        if self.attempt("perf", "record", "-e", "cpu-clock:u", "true").status != 0:
            self.skipTest("the system does not let perf take samples")
        for flags in ([], ["--release"]):
            self.bc(*flags, "main.bl")
            self.tool("perf", "record", "--no-buildid-cache", "-e", "cpu-clock:u", "./out")
            self.assertRegex(self.tool("perf", "report", "--stdio"), r"% +out +out +\[\.\] churn")

    def test_stripping_leaves_none(self):
        self.bc("--strip", "main.bl")
        self.assertNotRegex(self.tool("readelf", "--sections", "out"), "debug|symtab")
