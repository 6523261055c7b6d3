"""Files as people save them, and file systems that refuse."""
import os
import signal
import subprocess

from harness.process import compiler, is_sanitized
from harness.project import ProjectTest, program

SOURCE = '// Café\n#import "mod"\nmain :: fn () s32 {\n  print("%|é|a\nb", N);\n  return 0;\n}\n'
MANIFEST = "# Café\nsrc: ü n.bl\n"

FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Latin-1 in a comment": lambda text: text.encode().replace("Café".encode(), b"Caf\xe9"),
    "no last newline": lambda text: text.rstrip().encode(),
}


class AsPeopleSaveThem(ProjectTest):
    def test_every_form_gives_the_same_program(self):
        self.write("my café/mod/ü n.bl", "N :: 7;")
        for name, saved in FORMS.items():
            with self.subTest(name):
                (self.folder / "my café/a b.bl").write_bytes(saved(SOURCE))
                (self.folder / "my café/mod/module.yaml").write_bytes(saved(MANIFEST))
                self.assertEqual(self.bc("run", "my café/a b.bl").text, "7|é|a\nb")

    def test_look_alikes_are_named(self):
        for text, name in [("a := \u201chi\u201d;", "curly quote"),
                           ("a\u00a0:= 1;", "no-break space")]:
            self.write("a.bl", text)
            self.assertIn(name, self.bc("a.bl", status=3).text)

    def test_look_alikes_of_a_code_page_are_named(self):
        (self.folder / "a.bl").write_bytes("a := \u201chi\u201d;".encode("cp1252"))
        self.assertIn("curly quote", self.bc("a.bl", status=3).text)

    def test_look_alikes_in_a_manifest_are_named(self):
        self.write("a.bl", program("", '#import "mod"'))
        self.write("mod/n.bl", "")
        for text, name in [("src: \u201cn.bl\u201d", "curly quote"),
                           ("src:\u00a0n.bl", "no-break space"),
                           ("version:\u00a02\nsrc: n.bl", "no-break space")]:
            self.write("mod/module.yaml", text)
            message = self.bc("a.bl", status=105).text
            self.assertIn("module.yaml:1:", message)
            self.assertIn(name, message)

    def test_a_tab_in_a_manifest_is_named(self):
        self.write("a.bl", program("", '#import "mod"'))
        self.write("mod/module.yaml", "x86_64-pc-linux-gnu:\n\tsrc: n.bl")
        self.assertRegex(self.bc("a.bl", status=105).text, "module.yaml:2:.* not tabs")

    def test_a_list_that_holds_itself(self):
        self.write("a.bl", program("", '#import "mod"'))
        self.write("mod/module.yaml", "src: &a [*a]")
        self.assertRegex(self.bc("a.bl", status=105).text, "module.yaml:1:.* expected text")

    def test_a_string_in_a_code_page_draws_a_warning(self):
        (self.folder / "a.bl").write_bytes(program('print("caf\xe9");').encode("latin-1"))
        result = self.bc("run", "a.bl")
        self.assertEqual(result.stdout, b"caf\xe9")
        self.assertRegex(result.text, "a.bl:4:.*not UTF-8")

    def test_carets_stand_under_their_token(self):
        self.write("a.bl", 'main :: fn () s32 {\n\tprint("é日本", missing);\n\treturn 0;\n}\n')
        lines = self.bc("a.bl", status=18).text.expandtabs().splitlines()
        row = next(index for index, line in enumerate(lines) if line.startswith(">"))
        wide_characters = 2
        self.assertEqual(lines[row + 1].index("^"), lines[row].index("missing") + wide_characters)


class Refusals(ProjectTest):
    def setUp(self):
        super().setUp()
        self.write("a.bl", program(""))
        self.write("out", "the previous output")

    def tearDown(self):
        self.assertEqual((self.folder / "out").read_text(), "the previous output")
        self.assertEqual([name for name in self.names() if name.startswith(".")], [])

    def test_a_folder(self):
        (self.folder / "src").mkdir()
        self.assertIn("is a folder", self.bc("src", status=54).text)
        self.assertIn("directory", self.bc("a.bl", "-o", "src", status=102).text)

    def test_an_unreadable_file(self):
        (self.folder / "a.bl").chmod(0)
        # Root may read anything until it gives up the right to.
        limits = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.getuid() == 0 else []
        self.assertIn("Permission denied", self.start(*limits, compiler(), "a.bl", status=54).text)

    def test_a_full_disk(self):
        self.assertIn("No space left", self.bc("a.bl", "-o", "/dev/full", status=102).text)
        result = self.start("prlimit", "--fsize=2000", compiler(), "a.bl", status=102)
        self.assertIn("File too large", result.text)

    def test_an_output_that_is_an_input_at_one_remove(self):
        for name in ("module.yaml", "build.bl"):
            self.write(name, "kept")
            self.assertIn("overwrite", self.bc("a.bl", "-o", name, status=102).text)
        self.bc("--shared", "a.bl", "-o", "libpart.so")
        result = self.bc("--shared", "a.bl", "-L.", "-lpart", "-o", "libpart.so", status=60)
        self.assertIn("overwrite", result.text)

    def test_too_little_memory(self):
        if is_sanitized():
            self.skipTest("a sanitizer needs more addresses than this")
        self.write("a.bl", program("", "A, B, C := [200000000]u8.{ [199999999] = 1 };"))
        result = self.start("prlimit", "--as=500000000", compiler(), "a.bl", status=104)
        self.assertIn("Out of memory", result.text)

    def test_an_interrupt(self):
        self.write("a.bl", program("wait();", 'wait :: fn () #comptime { print("!"); loop {} }'))
        command = ["env", "--default-signal=INT", compiler(), "a.bl"]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as bc:
            self.assertEqual(bc.stdout.read(1), b"!")
            bc.send_signal(signal.SIGINT)
            self.assertIn(b"interrupted", bc.stderr.read())
            self.assertEqual(bc.wait(), -signal.SIGINT)


class Replacing(ProjectTest):
    def test_removing_a_link_to_a_folder_spares_the_folder(self):
        self.write("kept/file", "")
        (self.folder / "link").symlink_to("kept")
        self.write("a.bl", program('remove_all_dir("link") catch panic($);', '#import "std/fs"'))
        self.bc("run", "a.bl")
        self.assertNotIn("link", self.names())
        self.assertTrue((self.folder / "kept" / "file").exists())

    def test_a_running_executable(self):
        self.write("old.bl", program('print("!"); C.getchar(); print("old");',
                                     'C :: #import "libc";'))
        self.write("new.bl", program('print("new");'))
        self.bc("old.bl")
        with subprocess.Popen(["./out"], cwd=self.folder, stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, bufsize=0) as running:
            self.assertEqual(running.stdout.read(1), b"!")
            self.bc("new.bl")
            self.assertEqual(running.communicate()[0], b"old")
        self.assertEqual(self.start("./out").text, "new")
