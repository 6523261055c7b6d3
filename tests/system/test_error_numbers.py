"""Each kind of mistake gives its own number, as the exit status, and no higher follow-up."""
from harness.process import compiler, execute
from harness.project import ProjectTest

# Declarations that the mistakes use.
PRELUDE = """
Point :: struct { x: s32; y: s32; }
Color :: enum { RED; GREEN; }
Flags :: enum #flags { A; B; }
nothing :: fn () {}
one :: fn () s32 { return 1; }
pair :: fn () (s32, bool) { return 1, true; }
fails :: fn () Error { return OK; }
same :: fn (v: ?T) T { return v; }
early :: fn (n: s32) s32 #comptime { return n; }
"""

# Mistakes among the statements of `main`.
IN_MAIN = {
    3: ["a := 1 ` 2;", "*/", "#!x", "a := 1.e+;"],
    5: ["a := 'ab';", "a := 'a;"],
    6: ["f :: fn () {}", "switch 1 { 1 nothing(); }", "g :: fn { one }; ", "fails() catch { }"],
    7: ["a := (1;", "a := cast s32 1;", "a := Point.{ 1 ;", "a: [2 s32;", "p: *fn s32;"],
    8: ["if true then defer nothing();", "if true then nothing() else a := 1;",
        "fails() catch using Color;", 'm :: #import "std/math";'],
    9: ["a := -;", "if {}", "switch {}", "defer;", "defer { nothing(); };", "using;", "a := ();",
        "a := if true then 1;", "a := [2]s32.{}; a[];", "return;", "return 1, ;"],
    11: ["loop true;", "switch 1;", "f :: fn ();", "F :: fn (s: s32) s32;"],
    12: ["{", ") ;"],
    13: ["if true nothing();", "if true then ;", "fails() catch ;"],
    14: ["switch 1 { 1 { break; } }", "loop { f :: fn () { break; }; }"],
    15: ["continue;"],
    16: ["a := 1 #noinit;", "f :: fn () #inline #inline {};", "a := #call_location;",
         "a: s32 #inline;"],
    17: ["a := 1; a := 2;", "f :: fn (a: s32) { a := 1; };", "loop i := 0; ; { i := 1; }",
         "S :: struct { a: s32; a: s32; };", "E :: enum { A; A; };"],
    18: ["n := 1; { n := n + 1; }", "_ := 1; a := _;", "a := Color.BLUE;", "a: Point.z;",
         "S :: struct { s: []S; };", "later(); later :: fn () {};",
         'f :: fn () #intrinsic "unheard_of"; f();'],
    19: ["S :: struct { a: ; };", "a: *;", "a := cast() 1;"],
    20: ["f :: fn (s32) {};", "a := Point.;", "f :: fn (a: ?) {};", "switch 1 { 1, {} }",
         "E :: enum { A = ; };"],
    33: ["one(1);", "same();", "a := sizeof(1, 2);", "t :: fn (a: s32) #test {};"],
    34: ["a: ?T;"],
    35: ["a: f32 = 1;", "a: f64 = 1.f;", "a: bool = 0;", "a: Color = 0;", "a: u8; b: s32 = a;",
         "N :: 10; a: u8 = N;", "a: bool = null;", "a: string = \"text\";", "a: Any = 1;",
         "a := cast(bool) 1;", "a := cast(Color) 1.;", "a := cast(*u8) null;",
         "a := cast([]s8) \"a\";", "a := true & true;", "a := Color.RED < Color.GREEN;",
         "a := Flags.A ^ Flags.B;", "a := Flags.A == 0;", "a := 1. % 2.;", "a := ~1.;",
         "a := 6 & 2 == 2;", "a: u32; b: s32; c := a << b;", "p: *u8; q := p + 1;",
         "p: *[2]u8; a := p[0];", "a: [2]u8; i: u32; b := a[i];", "a := @1;", "a := !1;",
         "c := Color.RED; d := c.GREEN;", "using Point;", "N :: 1; a: N;", "a: [2]type;",
         "E :: enum f32 { A; };", "a := nothing();", "a, b: s32 = pair();", "f :: one;",
         "f :: fn () () {};", "f :: fn (a := 1, b: ...) {};", "f :: fn (T: type) {};",
         "f :: fn () type { return s32; };", "f :: fn () ?T {};", "p: *fn (a: ?T);",
         "one() catch nothing();", "nothing() catch nothing();", "print(\"%\", null);",
         "print(\"%\", .{});", "a := typeinfo(same);", "f :: fn () #enable_if 1 {}; f();",
         "f :: fn () s32 #enable_if false { return 1; }; a := f();",
         "f :: fn (a: ...s32) { print(\"%\", a); };", "f :: fn (a: ...) { print(\"%\", a, 1); };",
         "a := if true then 1 else 2.;", "f: fn () bool : fn () {};"],
    36: ["f :: fn (p: Point) { p.x = 1; };", "one() = 2;", "a := $;", "a := 1 +;",
         "a: [2]u8; a.len = 1;", "A :: [2]u8.{ 1, 2 }; A[0] = 3;", "a := if true 1 else 2;",
         "n := 1; E :: enum { A = n; };"],
    37: ['S :: "ab"; a := S[5];'],
    40: ["g :: fn { one; Point; }; g();", "g :: fn { one; }; h :: fn { g; }; h();"],
    41: ["f :: fn () s32 { unreachable; };", "f :: fn () s32 { loop { break; } };",
         "f :: fn (c: Color) s32 { switch c { Color.RED, Color.GREEN { return 1; } } };"],
    48: ["T := s32;", "g := fn { one; };"],
    49: ["_ :: fn () {};", "E :: enum { _; };", "A, B :: struct { a: s32; };"],
    50: ["a, b, c := pair();"],
    53: ["a := &1;", "a := &Point.{};", "a := &s32;", "a := &same;", "a := &early;"],
    56: ["a := Point.{ 1, 2, 3 };", "a := Point.{ z = 1 };", "a := s32.{ 1, 2 };",
         "a := [2]s32.{ x = 1, 2 };", "f :: fn () (s32, s32) { return 1, 2, 3; };",
         "U :: union { a: s32; b: u8; }; u := U.{ 1, 2 };"],
    59: ["a := 1 % 0;", "f :: fn (n: s32) s32 #comptime { return 1 / n; }; a := f(0);"],
    64: ["a: [-1]u8;", "a := [_]u8.{};", "a: [_]u8;"],
    65: ["a: [2]u8; b := a[-1];"],
    66: ["U :: union {};"],
    70: ["f :: fn () #enable_if {};"],
    71: ["f :: fn () { return one(); };"],
    72: ["n := 1; #if n == 1 {}", "f :: fn (a := one()) {}; f();", 't := "a"; compiler_error(t);',
         "f :: fn (n: s32) #comptime { static_assert(n > 0); }; f(1);",
         "f :: fn (n: s32 #comptime) {}; f(one());", "#if IS_COMPTIME_RUN {}",
         "S :: struct { a: s32 #tag cast(u64) one(); };"],
    73: ['a := "\\x100";', 'a := "\\0400";', "E :: enum u8 #flags { A = 128; B; };"],
    75: ["switch 1 { 1, 1 {} }"],
    76: ["a := 1; { f :: fn () s32 { return a; }; }"],
    78: ["g :: fn { fn (a: s32) {}; fn (b: s32) {}; }; g(1);",
         "g :: fn { fn (a: *u8) {}; fn (a: *s8) {}; }; g(null);",
         "Other :: enum { RED; }; using Color; using Other; a := RED;"],
    80: ['f :: fn () #intrinsic "debug_trap" {};'],
    81: ["f :: fn (a: *?T) {}; f(null);", "same(.{});", "f :: fn (a: ...?T) {}; f();",
         "f :: fn (a: ?T = 1) {}; f();", "f :: fn (a: []?T) {}; s: string; f(s);"],
    83: ["static_assert(false);", 'f :: fn () #comptime { panic("no"); }; f();',
         "f :: fn () #comptime { assert(false); }; if false then f();"],
    84: ['if false then compiler_error("no");', "a := enum_count(Point);"],
    85: ["f :: fn (n: s32 #comptime) #extern;"],
}

# Mistakes at file scope.
IN_FILE = {
    1: ['#import ""'],
    6: ["a := 1 b := 2;"],
    16: ["#scope_private\nf :: fn () #export {}", "#inline"],
    18: ["A :: B; B :: A;", "N :: struct { p: *[2]N; }", "a: s32 #compiler;"],
    22: ["b :: fn () #build_entry {}"],
    35: ["T :: s32 #thread_local;", 'm :: #import "std/math"; T :: typeof(m);'],
    43: ["f :: fn () { if true {} else nothing(); }", "}"],
    45: ["a: s32 #noinit;", "a ::;"],
    48: ['m := #import "std/math";'],
    70: ["#import libc"],
    72: ["a := 1; b := a;", "a := 1; p := &a;", "A :: [1]u8.{ 1 }; s: []u8 = A;"],
    100: ["#if true {}"],
}


class ErrorNumbers(ProjectTest):
    def check(self, mistakes, template):
        wrong = []
        for number, sources in mistakes.items():
            for source in sources:
                self.write("a.bl", PRELUDE + template.replace("HERE", source))
                result = execute([compiler(), "check", "--no-warning", "a.bl"], self.folder)
                if result.status != number or f"error({number:04})" not in result.text:
                    said = result.text.partition("\n")[0]
                    wrong.append(f"{source}  wanted {number}, got {result.status}: {said}")
        self.assertFalse(wrong, "\n" + "\n".join(wrong))

    def test_in_a_function(self):
        self.check(IN_MAIN, "main :: fn () s32 {\nHERE\nreturn 0;\n}\n")

    def test_at_file_scope(self):
        self.check(IN_FILE, "main :: fn () s32 { return 0; }\nHERE\n")

    def test_of_main(self):
        self.check({16: ["#scope_private\nmain :: fn () s32 { return 0; }"],
                    18: [""],
                    35: ["main :: fn () {}", "a: s32 = true;"],
                    36: ["main :: fn () s32 { a := $; }"]}, "HERE")
