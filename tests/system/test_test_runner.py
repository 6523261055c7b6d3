"""`bc test` and `--run-tests`."""
import re

from harness.project import ProjectTest, program

RULE = "-" * 80

MIXED = """\
    #import "std/test"
    counter := 0;
    adds :: fn () #test { print("quiet\\n"); counter += 1; }
    shares :: fn () #test { test_eq(counter, 1); }
    differs :: fn () #test { print("loud\\n"); test_eq(1, 2); }
    crashes :: fn () #test { C.raise(C.SIGSEGV); }
    leaves :: fn () #test { C.exit(0); }
    goes_on :: fn () #test { test_expect(false, "first"); print("second\\n"); }
    last :: fn () #test { print("a"); test_eq(test_stdout(), "a"); test_eq(test_stdout(), ""); }
    C :: #import "libc";
    """


def verdicts(text):
    """Each test's name with whether it passed, from the lines before the summary."""
    found = re.findall(r"(?m)^\[ (PASS)?.*?\] (?:\S+ )?(\w+) \(", text.split("Results:")[0])
    return {name: bool(passed) for passed, name in found}


class BcTest(ProjectTest):
    def test_one_failure_does_not_stop_the_rest(self):
        self.write("a.bl", MIXED)
        text = self.bc("test", "a.bl", status=4).stdout.decode()
        self.assertEqual(verdicts(text), {"adds": True, "shares": True, "differs": False,
                                          "crashes": False, "leaves": False, "goes_on": False,
                                          "last": True})
        self.assertNotIn("quiet", text)
        for shown in ("loud", "Expected: '2'", "first", "second", "a.bl:5: differs",
                      "Executed: 7, passed 42%."):
            self.assertIn(shown, text)
        self.assertEqual(self.names(), ["a.bl"])

    def test_filters_and_isolation(self):
        self.write("a.bl", MIXED)
        chosen = ["test", "a.bl", "--filter=add", "--filter", "shares"]
        self.assertEqual(verdicts(self.bc(*chosen).text), {"adds": True, "shares": True})
        self.assertEqual(verdicts(self.bc(*chosen, "--isolate", status=1).text),
                         {"adds": True, "shares": False})
        self.assertEqual(self.bc("test", "a.bl", "--filter=absent").text, "No test matches.\n")

    def test_an_endless_test_times_out(self):
        self.write("a.bl", "spins :: fn () #test { loop {} }\nnext :: fn () #test {}")
        text = self.bc("test", "--timeout=1", "a.bl", status=1).text
        self.assertEqual(verdicts(text), {"spins": False, "next": True})
        self.assertIn("timed out", text)

    def test_the_status_stops_at_125(self):
        self.write("a.bl", "".join(f"t{i} :: fn () #test {{ test_expect(false); }}\n"
                                   for i in range(256)))
        self.bc("test", "a.bl", status=125)

    def test_a_mistake_gives_its_number(self):
        self.write("a.bl", "t :: fn () #test { n: s32 = true; }")
        self.bc("test", "a.bl", status=35)


class RunTests(ProjectTest):
    def setUp(self):
        super().setUp()
        self.write("a.bl", program("", """
            announce :: fn () #comptime { print("compiling\\n"); }
            adds :: fn () #test { announce(); print("% ", IS_COMPTIME_RUN); }
            divides :: fn () #test { assert(false, "no"); }"""))

    def report(self, *flags):
        text = self.bc("--run-tests", *flags, "a.bl", status=1).stdout.decode()
        text = re.sub(r"(?m)^(Backtrace: |  .*)\n", "", text)
        return re.sub(r"\d+\.\d{6} ms", "T", text).splitlines()

    def test_the_report_is_that_of_blc(self):
        self.assertEqual(self.report(), [
            "compiling", "", "Testing started in compile time for target: out", RULE,
            "false [ PASS |      ] adds (T)", "[      | FAIL ] divides (T)", "", "Results:", RULE,
            "[      | FAIL ] divides (T)", RULE, "Executed: 2, passed 50%.", RULE])
        self.assertIn("out", self.names())

    def test_minimal_output(self):
        self.assertEqual(self.report("--tests-minimal-output"),
                         ["compiling", "false [ PASS |      ] adds (T)",
                          "[      | FAIL ] divides (T)"])

    def test_a_program_may_run_its_own_tests(self):
        self.write("own.bl", """
            #import "std/test"
            good :: fn () #test {}
            bad :: fn () #test { test_true(false); }
            worse :: fn () #test { assert(false); }
            main :: fn () s32 { return test_run(); }""")
        text = self.bc("run", "own.bl", status=2).stdout.decode()
        self.assertEqual(verdicts(text), {"good": True, "bad": False, "worse": False})
        self.assertEqual(text.count("FAIL"), 4)
