"""`bc init`, `bc build` and the build API."""
from harness.process import compiler
from harness.project import ProjectTest, program


class BuildSystem(ProjectTest):
    def script(self, body, target='app :: add_executable("app"); add_unit(app, "main.bl");'):
        self.write("build.bl", f'#import "std/print"\n'
                               f"build :: fn () #build_entry {{\n{target}\n{body}\n}}\n")

    def test_a_new_project_builds(self):
        self.bc("init", "greeter")
        self.assertEqual(self.bc("build").text, "")
        self.assertEqual(self.start("bin/greeter").stdout, b"Hello World!\n")
        self.assertIn("exists", self.bc("-init", status=1).text)

    def test_a_missing_script(self):
        self.assertIn("bc init", self.bc("build", status=1).text)

    def test_arguments_and_defaults(self):
        self.script('print("% % %", command_line_arguments, app.build_mode, '
                    "get_builder_options().no_jobs);")
        self.assertEqual(self.bc("-release", "-build", "--no-jobs", "x").text,
                         "[--no-jobs, x] BuildMode.RELEASE_FAST false")
        self.assertEqual(self.bc("build", "--no-jobs", "--mine", "--release").text,
                         "[--mine, --release] BuildMode.DEBUG true")
        self.assertEqual(self.names(), ["build.bl"])

    def test_fields_constants_and_directories(self):
        self.write("main.bl", program('assert(false); print("% %", IS_DEBUG, FANCY);'))
        self.script("""
            app.build_mode = BuildMode.RELEASE_SMALL;
            add_unit(app, "./main.bl");
            add_bool_constant(app, "FANCY", true);
            set_output_dir(app, "a/b");
            print("%|%|%", get_output_dir(app), get_module_dir(app), compile(app));""")
        self.assertEqual(self.bc("build").text, f"{self.folder}/a/b||OK")
        self.assertEqual(self.start("a/b/app").stdout, b"false true")

    def test_triples(self):
        self.script("triple := get_default_triple(); print(\"%|\", triple_to_string(triple));"
                    "triple = .{ TargetArch.ARM64, TargetVendor.APPLE, TargetSystem.DARWIN };"
                    'print("%", triple_to_string(triple));', "")
        host = self.bc("--target-host").text.strip()
        self.assertEqual(self.bc("build").text, f"{host}|arm64-apple-darwin")

    def test_a_failed_target_decides_the_status(self):
        self.write("main.bl", program("n: s32 = true;"))
        self.write("good.bl", program(""))
        self.script('compile(app) catch print("failed");'
                    'good :: add_executable("good"); add_unit(good, "good.bl"); compile(good);')
        self.assertEqual(self.bc("build", status=35).stdout, b"failed")
        self.assertIn("good", self.names())

    def test_all_targets_are_built_though_one_fails(self):
        self.write("main.bl", program("n: s32 = true;"))
        self.write("good.bl", program(""))
        self.script('add_unit(add_executable("good"), "good.bl");'
                    'compile_all() catch print("failed");')
        self.assertEqual(self.bc("build", status=35).stdout, b"failed")
        self.assertIn("good", self.names())

    def test_misuse_panics(self):
        self.script('add_unit(null, "a.bl");', "")
        self.bc("build", status=83)

    def test_running_and_testing(self):
        self.write("main.bl", program('print("ran\\n");', "fine :: fn () #test {}"))
        self.script("app.run = true; app.run_tests = true; app.no_bin = true;"
                    'app.tests_minimal_output = true; compile(app); print("after\\n");')
        self.assertRegex(self.bc("build").text, r"^\[ PASS .* fine .*\nran\nafter\n$")
        self.assertNotIn("app", self.names())

    def test_a_library_and_its_user(self):
        self.write("twice.bl", "twice :: fn (n: s32) s32 #export { return n * 2; }")
        self.write("main.bl", program('print("% %", twice(4), early());', """
            twice :: fn (n: s32) s32 #extern;
            early :: fn () s32 #comptime { return twice(5); }"""))
        self.script("""
            link_library(app, "twice");
            add_lib_path(app, "lib");
            set_output_dir(app, "bin");
            app.copy_dependencies = true;
            compile_all();""", """
            part :: add_library("twice"); add_unit(part, "twice.bl"); set_output_dir(part, "lib");
            app :: add_executable("app"); add_unit(app, "main.bl");""")
        self.bc("build")
        (self.folder / "lib/libtwice.so").unlink()
        self.assertEqual(self.start("bin/app").stdout, b"8 10")

    def test_module_directories(self):
        self.write("mods/mine/module.yaml", "src: mine.bl")
        self.write("mods/mine/mine.bl", "ANSWER :: 42;")
        self.write("mods/std/math/module.yaml", "version: 1\nsrc: old.bl")
        self.write("mods/std/math/old.bl", "PI :: 3.;")
        self.write("main.bl", program('print("% %", ANSWER, PI);',
                                      '#import "mine"\n#import "std/math"'))
        for policy, output, copies in [
                ("SYSTEM", b"42 3.000000", ["math"]),
                ("BUNDLE", b"42 3.000000", ["math", "print"]),
                ("BUNDLE_LATEST", b"42 3.141593", ["math", "math.bak", "print"])]:
            self.script(f'set_module_dir(app, "mods", ModuleImportPolicy.{policy}); compile(app);')
            self.bc("build")
            self.assertEqual(self.start("./app").stdout, output)
            self.assertEqual([name for name in self.names("mods/std")
                              if name.startswith(("math", "print"))], copies)

    def test_the_default_module_directory_holds_the_library(self):
        self.script('print("%", get_default_module_dir());', "")
        result = self.start("env", f"XDG_CACHE_HOME={self.folder}", compiler(), "build")
        self.assertTrue((self.folder / result.text / "std").is_dir())
