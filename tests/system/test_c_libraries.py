"""A program that calls zlib, in each of the ways in which BL code runs."""
from harness.project import ProjectTest, program

BINDING = """
    crc32 :: fn (crc: u64, bytes: *u8, count: u32) u64 #extern;
    checksum :: fn (text: string_view) u64 { return crc32(0, text.ptr, auto text.len); }
    """
USES = """
    early :: fn () u64 #comptime { return checksum("123456789"); }
    matches :: fn () #test { test_eq(checksum("123456789"), 0xcbf43926); }
    """
MAIN = 'print("% %", checksum("123456789"), early());'
OUTPUT = b"3421780262 3421780262"


class Zlib(ProjectTest):
    def check_every_way(self, *flags):
        self.bc(*flags, "main.bl")
        self.assertEqual(self.start("./out").stdout, OUTPUT)
        self.assertEqual(self.bc("run", *flags, "main.bl").stdout, OUTPUT)
        self.assertIn("Executed: 1, passed 100%", self.bc("test", *flags, "main.bl").text)

    def test_through_a_flag(self):
        self.write("main.bl", program(MAIN, BINDING + USES))
        self.check_every_way("-lz")

    def test_through_a_module(self):
        self.write("zlib/module.yaml", "src: zlib.bl\nlink: z\n")
        self.write("zlib/zlib.bl", BINDING)
        self.write("main.bl", program(MAIN, '#import "zlib"' + USES))
        self.check_every_way()

    def test_from_a_build_script(self):
        self.write("zlib/module.yaml", "src: zlib.bl\nlink: z\n")
        self.write("zlib/zlib.bl", BINDING)
        self.write("build.bl", '#import "zlib"\n'
                               'build :: fn () #build_entry { print("%", checksum("123456789")); }')
        self.assertEqual(self.bc("build").stdout, b"3421780262")

    def test_an_archive(self):
        self.write("main.bl", program('print("%", checksum("123456789"));', BINDING))
        self.write("build.bl", 'build :: fn () #build_entry { app :: add_executable("app");'
                               'add_unit(app, "main.bl"); link_static_library(app, "z");'
                               "compile(app); }")
        self.bc("build")
        self.assertEqual(self.start("./app").stdout, b"3421780262")
        self.assertNotIn(b"libz.so", (self.folder / "app").read_bytes())

    def test_without_the_library(self):
        self.write("main.bl", program('checksum("");', BINDING))
        self.assertIn("crc32", self.bc("main.bl", status=60).text)
        self.assertIn("crc32", self.bc("run", "main.bl", status=60).text)


class OwnLibrary(ProjectTest):
    def test_a_module_brings_its_library_and_run_path(self):
        self.write("part.bl", "twice :: fn (n: s32) s32 #export { return n * 2; }")
        self.write("twice/twice.bl", "twice :: fn (n: s32) s32 #extern;")
        self.write("twice/module.yaml", "src: twice.bl\nlink_runtime: part\nlinker_lib_path: .\n")
        self.write("main.bl", program('print("%", twice(21));', '#import "twice"'))
        self.bc("--shared", "part.bl", "--output=twice/part")
        self.bc("main.bl")
        self.assertEqual(self.start("env", "-C", "/", self.folder / "out").stdout, b"42")

    def test_a_plug_in_that_prints_and_has_workers(self):
        self.write("part.bl", """\
            show :: fn (values: ...) #export {
                #parallel loop _ in 0..100 {}
                print("% %;", values);
            }""")
        self.write("main.bl", program("""
            loop _ in 0..20 {
                part :: library_open("./libpart.so") catch panic($);
                show :: cast(*fn (values: ...)) library_get_symbol(part, "show")._0;
                show("text", error("failed"));
                library_close(part);
            }""", '#import "std/dlib"'))
        self.bc("--shared", "part.bl", "--output=part")
        self.bc("main.bl")
        self.assertEqual(self.start("./out").stdout, b"text failed;" * 20)

    def test_each_way_of_naming_a_library_serves_each_way_of_running(self):
        self.write("part.c", "int twice(int n) { return n * 2; }")
        self.write("main.bl", program('print("% %", twice(21), early());', """
            twice :: fn (n: s32) s32 #extern;
            early :: fn () s32 #comptime { return twice(4); }"""))
        self.write("vendor/libpart.so.1.2-gdb.py", "")
        self.start("gcc", "-shared", "part.c", "-Wl,-soname,libpart.so.1", "-o",
                   "vendor/libpart.so.1.2")
        (self.folder / "vendor/libpart.so.1").symlink_to("libpart.so.1.2")
        for flags in (["vendor/libpart.so.1"], ["-Lvendor", "-l=part"],
                      ["-Lvendor", "-l:libpart.so.1"]):
            with self.subTest(flags):
                self.assertEqual(self.bc("run", *flags, "main.bl").stdout, b"42 8")
                self.bc(*flags, "main.bl")
                self.assertEqual(self.start("env", "-C", "/", self.folder / "out").stdout, b"42 8")
        self.bc("main.bl", "-Lvendor", "-lpart", "--copy-dependencies")
        (self.folder / "vendor").rename(self.folder / "gone")
        self.assertEqual(self.start("./out").stdout, b"42 8")

    def test_a_library_may_have_the_name_of_a_part_of_glibc(self):
        self.write("part.bl", "twice :: fn (n: s32) s32 #export { return n * 2; }")
        self.write("main.bl", program('print("%", twice(21));',
                                      "twice :: fn (n: s32) s32 #extern;"))
        self.bc("--shared", "part.bl", "--output=util")
        self.assertEqual(self.bc("run", "-L.", "-lutil", "-lrt", "main.bl").stdout, b"42")

    def test_a_program_finds_its_own_exports(self):
        self.write("main.bl", program("""
            own :: library_open() catch panic($);
            address :: library_get_symbol(own, "twice") catch panic($);
            print("%", (cast(*fn (n: s32) s32) address)(21));""", """
            #import "std/dlib"
            twice :: fn (n: s32) s32 #export { return n * 2; }"""))
        self.assertEqual(self.bc("run", "main.bl").stdout, b"42")
