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
}
IN_A_FILE = {
    "f :: fn () -> s32 { return 1; }": "without an arrow",
    "f :: (a: s32) {}": "a function is written",
    "fn f() {}": "a function is written",
    "void f() {}": "a function is written",
    "int x = 1;": "a variable is declared",
    "struct S { a: s32; }": "a struct is written",
    'import "std/array"': "write '#import",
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

    def test_a_prefix_increment_draws_a_warning(self):
        [message] = self.first_lines(program("i := 0; ++i;"))
        self.assertIn("write '+= 1'", message)
