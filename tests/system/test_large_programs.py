"""Code as generators write it works, and what is past a limit gets a located error.

Work that is quadratic in these sizes would not end before the harness gives up on it.
"""
from harness.process import compiler, is_sanitized
from harness.project import ProjectTest, program


def lines(count, line):
    return "\n".join(line(number) for number in range(count))


class GeneratedCode(ProjectTest):
    def expect(self, body, before, output):
        self.write("main.bl", program(body, before))
        for flags in ([], ["--release"]):
            with self.subTest(flags=flags):
                self.assertEqual(self.bc("run", *flags, "main.bl").text, output)

    def test_long_sum(self):
        total = " + ".join(f"x * {number % 7}" for number in range(20_000))
        self.expect('print("%", sum(2));',
                    f"sum :: fn (x: s32) s32 #noinline {{ return {total}; }}",
                    str(sum(2 * (number % 7) for number in range(20_000))))

    def test_long_condition(self):
        condition = " || ".join(f"x == {2 * number}" for number in range(20_000))
        self.expect('print("% %", even(39998), even(3));',
                    f"even :: fn (x: s32) bool #noinline {{ return {condition}; }}", "true false")

    def test_chain_of_else_ifs(self):
        chain = " else ".join(f"if x == {n} {{ return {n * 3}; }}" for n in range(3000))
        self.expect('print("%", pick(2999));',
                    f"pick :: fn (x: s32) s32 #noinline {{ {chain} return -1; }}", "8997")

    def test_million_element_initializer(self):
        values = ",".join(str(number % 1000) for number in range(1_000_000))
        self.expect('sum := 0; loop n in TABLE { sum += n; } print("%", sum);',
                    f"TABLE :: [_]s32.{{ {values} }};", "499500000")

    def test_switch_with_many_cases(self):
        cases = lines(100_000, lambda n: f"{n * 3} {{ return {n}; }}")
        self.expect('print("% %", pick(299997), pick(4));',
                    f"pick :: fn (x: s32) s32 #noinline {{ switch x {{ {cases} }} return -1; }}",
                    "99999 -1")

    def test_chain_of_constants(self):
        chain = lines(100_000, lambda n: f"C{n} :: C{n + 1} + 1;")
        self.expect('print("%", C0);', f"{chain}\nC100000 :: 0;", "100000")

    def test_chain_of_structs(self):
        chain = lines(100_000, lambda n: f"S{n} :: struct {{ inner: S{n + 1}; byte: u8; }}")
        self.expect('print("%", sizeof(S0));', f"{chain}\nS100000 :: u8;", "100001")

    def test_chain_of_functions(self):
        chain = lines(30_000, lambda n: f"f{n} :: fn (x: s32) s32 {{ return f{n + 1}(x) + 1; }}")
        self.expect('print("%", f0(0));', f"{chain}\nf30000 :: fn (x: s32) => x;", "30000")

    def test_many_locals_and_members(self):
        members = lines(20_000, lambda n: f"m{n}: s32;")
        body = lines(20_000, lambda n: f"v{n} := {n}; wide.m{n} = v{n};")
        self.expect(f'{body} print("%", wide.m19999);',
                    f"Wide :: struct {{ {members} }}\nwide: Wide;", "19999")

    def test_many_returns_under_many_defers(self):
        body = lines(5000, lambda n: f"defer count += 1; if x == {n} then return;")
        self.expect('leave(4000); print("%", count);',
                    f"count := 0;\nleave :: fn (x: s32) #noinline {{ {body} }}", "4001")


class Limits(ProjectTest):
    def expect_limit(self, body, before, message):
        self.write("main.bl", program(body, before))
        # A sanitizer reserves far more than it uses.
        limit = [] if is_sanitized() else ["prlimit", f"--as={2 << 30}"]
        text = self.start(*limit, compiler(), "main.bl", status=104).text
        self.assertRegex(text, r"^main\.bl:\d+:\d+: error\(0104\): .*" + message)
        self.assertLess(len(text), 10_000)

    def test_nesting(self):
        depth = 100_000
        for body in ("x := " + "(" * depth + "1" + ")" * depth + ";", "{" * depth + "}" * depth,
                     "x: " + "*" * depth + "s32;", "x := " + "!" * depth + "true;",
                     "x := 1" + " + 1" * 3 * depth + ";"):
            with self.subTest(body=body[:12]):
                self.expect_limit(body, "", "nested too deeply")

    def test_endless_instances(self):
        self.expect_limit("grow(1);", "grow :: fn (x: ?T) { grow(&x); }", "asks for another")

    def test_endless_instances_that_branch(self):
        self.expect_limit("grow(1);", "grow :: fn (x: ?T) { grow(&x); grow([1]T.{ x }); }",
                          "asks for another")

    def test_endless_types(self):
        self.expect_limit("x: Deep(s32);", "Deep :: fn (T: type) type #comptime "
                          "{ return struct { inner: Deep(*T); }; }", "asks for another")

    def test_size_of_a_type(self):
        self.expect_limit("", "Huge :: [100000][100000]u8;", "2 GiB")
        self.expect_limit("", "Half :: [1073741824]u8; Whole :: struct { a: Half; b: Half; }",
                          "2 GiB")

    def test_size_of_a_frame(self):
        self.expect_limit("a, b, c: [1073741824]u8; print(\"%\", a[0] + b[0] + c[0]);", "", "GiB")
        self.write("main.bl", program("f(f(f(a)));", "a: [600000000]u8; f :: fn (a: ?T) => a;"))
        self.assertRegex(self.bc("main.bl", status=104).text, r"'main', at .*main\.bl:\d+, .*GiB")

    def test_size_of_the_globals(self):
        self.expect_limit('print("%", a[0] + b[0] + c[0]);', "a, b, c: [1073741824]u8;", "2 GiB")

    def test_endless_expansion(self):
        self.expect_limit("#loop i := 0; i >= 0; i += 0 {}", "", "copies")
        self.expect_limit("#loop i in 0..60000 { #loop j in 0..60000 { x := j; } }", "", "copies")

    def test_size_of_a_constant(self):
        self.expect_limit("", "FILLED :: [2000000000]u8.{ [_] = 1 };", "MiB")
        self.expect_limit("sparse := [900000000]u8.{ [800000000] = 1 };", "", "MiB")
        self.expect_limit("s: S;", "S :: struct { a: [900000000]u8; b: s32 = 1; }", "MiB")
