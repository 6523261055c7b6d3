"""The forms of other languages get BL's own in the message, and just one message."""
from harness.process import compiler, execute
from harness.project import ProjectTest, program

IN_A_BODY = {
    "p->a = 1;": "'.' reaches members",
    "int x = 3;": "'name: s32 = 1;'",
    "int x;": "'name: s32 = 1;'",
    "y := x > 0 ? 1 : 2;": "'if c then a else b'",
    "if x and y {}": "write '&&'",
    "if x or y {}": "write '||'",
    "if not x {}": "write '!'",
    "y := x as f32;": "'cast(T) x'",
    "y := (f32) x;": "'cast(T) x'",
    "switch x { case 1: break; }": "'1, 2 { ... }'",
    "p := new s32;": "'new(T)'",
    "try { f(); }": "'call() catch",
    "x := 2 ** 3;": "'pow'",
    "a: s32[3];": "'[3]s32'",
    "a := {1, 2};": "starts with its type",
    "a := [1, 2];": "'[_]s32.{ 1, 2 }'",
    "s := S{ 1 };": "has a dot",
    "e: E = .A;": "'Color.RED'",
    "s := S.{ a: 1 };": "set with '='",
    "e := E::A;": "write '.'",
    "defer { f(); }": "one expression",
    "s := S.{ .a = 1 };": "without the dot",
    "loop i in 0...3 {}": "'a..b'",
    "r := 0..3;": "only after 'in'",
    "loop i = 0; i < 3; i += 1 {}": "starts with a declaration",
    "loop (i := 0; i < 3; i += 1) {}": "no brackets",
    "goto end;": "there is no 'goto'",
    "match x { 1 {} }": "write 'switch'",
    "f(1)?;": "'call() catch return $;'",
    "b := a[1:2];": "'items[1..3]'",
    "a: [2]s32 = {1, 2};": "'[_]s32.{ 1, 2 }'",
    "a := []s32{1, 2};": "'[_]s32.{ 1, 2 }'",
    "x := try f();": "'call() catch return $;'",
    "p.* = 3;": "is '@p'",
    "p: &s32;": "'*s32'",
    "p: s32*;": "'*s32'",
    "a: [s32; 3];": "'[3]s32'",
    "v: Vec<s32>;": "round brackets",
    "f :: fn<T>(a: T) {}": "'fn (a: ?T)'",
    'println!("a");': "no macros",
    "f := |a| a + 1;": "a closure is written",
    "y := if c { 2 } else { 3 };": "'if c then a else b'",
    "x := 0x;": "no digits",
    "# a comment": "starts with '//'",
}
IN_A_FILE = {
    "f :: fn () -> s32 { return 1; }": "without an arrow",
    "f :: (a: s32) {}": "a function is written",
    "f :: () s32 { return 1; }": "a function is written",
    "fn f() {}": "a function is written",
    "void f() {}": "a function is written",
    "int x = 1;": "a variable is declared",
    "struct S { a: s32; }": "a struct is written",
    'import "std/array"': "write '#import",
    "f :: fn (): s32 { return 1; }": "without a colon",
    "pub fn f() {}": "is public",
    "#include <stdio.h>": "write '#load'",
    "#define N 3": "'NAME :: value;'",
    '#import "print"': "did you mean 'std/print'?",
    '#import "std/prnt"': "did you mean 'std/print'?",
}


class Habits(ProjectTest):
    def first_lines(self, source):
        self.write("a.bl", source)
        result = execute([compiler(), "a.bl"], self.folder)
        return [line for line in result.text.splitlines() if line.startswith("a.bl:")]

    def test_each_gets_its_advice(self):
        sources = {program(body): advice for body, advice in IN_A_BODY.items()}
        sources |= {program("", item): advice for item, advice in IN_A_FILE.items()}
        for source, advice in sources.items():
            with self.subTest(source):
                [message] = self.first_lines(source)
                self.assertIn(advice, message)

    def test_a_missing_semicolon_is_no_habit(self):
        [message] = self.first_lines(program("x\ny = 1;"))
        self.assertTrue(message.endswith("expected ';', found 'y'"), message)

    def test_a_stray_token_is_shown_on_its_own_line(self):
        [message] = self.first_lines("main :: fn () s32 {\n    f();\n\n    ) g();\n}\n")
        self.assertTrue(message.startswith("a.bl:4:5:"), message)

    def test_main_with_the_parameters_of_c(self):
        messages = self.first_lines("main :: fn (_: s32, _: **u8) s32 { return 0; }")
        self.assertIn("'command_line_arguments'", messages[0])

    def test_a_prefix_increment_draws_a_warning(self):
        [message] = self.first_lines(program("i := 0; ++i;"))
        self.assertIn("write '+= 1'", message)
