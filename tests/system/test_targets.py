"""BL for every target: its objects, libraries and unwind tables, as C and other tools use them."""
from harness.modes import modes_of
from harness.platforms import ARM64, LINUX, MACOS, MACOS_ARM64, PLATFORMS, WINDOWS
from harness.process import compiler
from harness.project import program
from harness.signatures import disagreements
from harness.workbench import C_FILES, Workbench

PART = """
    #import "std/print"
    calls := 10 #thread_local;
    scratch: [100000]u8 #thread_local;
    level: s32 = 3 #export;
    NAMES :: [2]string_view.{ "even", "odd" };
    next :: fn () s32 #export {
        calls += 1;
        scratch[calls] = 1;
        print("% ", NAMES[calls % 2]);
        return calls + level;
    }
    address_of_next :: fn () *fn () s32 #export { return &next; }
"""
USER = """
    #if defined(_WIN32) && defined(SHARED)
    __declspec(dllimport)
    #endif
    extern int level;
    int next(void), (*address_of_next(void))(void);
    int main(void) { level = 4; int first = next(); return first + address_of_next()(); }
"""
# Each level has another kind of frame, and keeps values in registers across its call.
CHAIN = """
    innermost :: fn (place: *u8) f64 #extern;
    plain :: fn (x: f64, n: s64) f64 #export #noinline {
        return innermost(null) * x + cast(f64) n;
    }
    large :: fn (x: f64, n: s64) f64 #export #noinline {
        bytes: [70000]u8;
        if n < 0 then return innermost(bytes.ptr);
        return plain(x + 1., n * 3) * x + cast(f64) n;
    }
    small :: fn (x: f64, n: s64) f64 #export #noinline {
        if n == 0 then return 0.;
        return large(x * 2., n + 1) * x + cast(f64) n;
    }
"""
THROWER = """
    extern "C" double small(double, long long);
    extern "C" double innermost(void*) { throw 7; }
    int main(int count, char**) {
        volatile double seed = count;
        double kept_real = seed * 3;
        long long kept = (long long)seed * 5;
        try { small(kept_real, kept); } catch (int thrown) { return thrown + kept + kept_real; }
    }
"""


def each_mode(*platforms):
    return [(each, mode.flags) for each in platforms or PLATFORMS.values()
            for mode in modes_of(each)]


class Targets(Workbench):
    def test_random_signatures_agree_with_each_c_compiler(self):
        for platform in PLATFORMS.values():
            for index, c_compiler in enumerate(platform.c_compilers):
                seeds = range(60 * index, 60 * index + 60)
                self.assertEqual(disagreements(seeds, c_compiler, modes_of(platform)), "")

    def test_the_platforms_linkers_take_our_objects(self):
        self.write("part.bl", PART)
        for platform, flags in each_mode():
            self.bc(*flags, "-c", "part.bl", "-o", "part.o")
            user = self.compile_c(platform.c_compilers[0], self.write("user.c", USER))
            if platform in (MACOS, MACOS_ARM64):
                self.link_with_lld(platform, "a.exe", user, "part.o")
            else:
                said = self.tool(*platform.c_compilers[0], user, "part.o", "-o", "a.exe")
                self.assertEqual(said, "")
            self.assertEqual(self.output_of(platform, "a.exe", 31), "odd even ")
            self.tool(*self.linker(platform), "executable", "a.exe", user, "part.o")
            self.assertEqual(self.output_of(platform, "a.exe", 31), "odd even ")
            if platform in (LINUX, ARM64):
                self.assertEqual(self.tool(*platform.c_compilers[0], "-shared", "part.o"), "")

    def test_functions_that_share_code_have_one_symbol(self):
        self.write("part.bl", """
            #import "std/array"
            pushed :: fn () s32 #export {
                signed: [..]s32;
                unsigned: [..]u32;
                array_push(&signed, 4);
                array_push(&unsigned, 5);
                return signed[0] + cast(s32) unsigned[0];
            }""")
        self.write("user.c", "int pushed(void); int main(void) { return pushed(); }")
        for platform in PLATFORMS.values():
            user = self.compile_c(platform.c_compilers[0], "user.c")
            for kind, name in (("-c", "part.o"), ("--shared", "libpart" + platform.library)):
                self.bc(f"--target={platform.triple}", kind, "part.bl", "-o", name)
                symbols = [line.split() for line in self.tool("llvm-nm-19", name).splitlines()]
                places = {each[0] for each in symbols if each[-1].lstrip("_") == "push_value"}
                self.assertEqual([sum(each[:2] == [place, "t"] for each in symbols)
                                  for place in places], [1])
                if platform in (MACOS, MACOS_ARM64):
                    self.link_with_lld(platform, "a.exe", user, name)
                else:
                    self.tool(*platform.c_compilers[0], user, name, "-Wl,-rpath,.", "-o", "a.exe")
                self.output_of(platform, "a.exe", 9)

    def test_a_c_function_has_one_address_in_code_and_in_data(self):
        self.write("main.bl", program('print("% %", kept == &abs, kept(-3));',
                                      "abs :: fn (n: s32) s32 #extern; kept := &abs;"))
        for platform, flags in each_mode():
            self.bc(*flags, "main.bl", "-o", "a.exe")
            self.assertEqual(self.output_of(platform, "a.exe"), "true 3")

    def test_c_uses_our_shared_libraries(self):
        self.write("part.bl", PART)
        for platform, flags in each_mode():
            library = "libpart" + platform.library
            self.bc(*flags, "--shared", "part.bl", "-o", library)
            user = self.compile_c(platform.c_compilers[0], self.write("user.c", USER), "-DSHARED")
            if platform in (MACOS, MACOS_ARM64):
                self.link_with_lld(platform, "a.exe", user, library)
            else:
                self.tool(*platform.c_compilers[0], user, library, "-Wl,-rpath,.", "-o", "a.exe")
            self.assertEqual(self.output_of(platform, "a.exe", 31), "odd even ")

    def test_a_library_with_thread_local_data_loads_late(self):
        self.write("part.bl", PART)
        self.write("main.bl", program("""
            library :: library_open(NAME) catch panic($);
            symbol :: library_get_symbol(library, "next") catch panic($);
            next :: cast(*fn () s32) symbol;
            print("%", next());""", '#import "std/dlib"\nNAME :: "./libpart.dll";'))
        for platform, flags in each_mode(LINUX, ARM64, WINDOWS):
            built = "libpart" + platform.library
            self.bc(*flags, "--shared", "part.bl", "-o", built)
            (self.folder / built).replace(self.folder / "libpart.dll")
            self.bc(*flags, "main.bl", "-o", "a.exe")
            self.assertEqual(self.output_of(platform, "a.exe"), "odd 14")

    def test_an_exception_unwinds_through_each_kind_of_frame(self):
        self.write("chain.bl", CHAIN)
        part = self.compile_c(["g++"], self.write("main.cpp", THROWER))
        for platform, flags in each_mode(LINUX):
            self.bc(*flags, "-c", "chain.bl", "-o", "chain.o")
            self.tool(*self.linker(platform), "executable", "a", part, "chain.o", "-lstdc++")
            self.output_of(platform, "a", 15)

    def test_the_systems_unwinder_restores_each_callers_registers(self):
        self.write("chain.bl", CHAIN + "outermost :: fn () s32 #extern;\n"
                   "main :: fn () s32 { return outermost(); }")
        for platform, flags in each_mode(LINUX, ARM64, WINDOWS):
            part = self.compile_c(platform.c_compilers[0], C_FILES / "unwinder.c")
            self.bc(*flags, "chain.bl", part, "-o", "a.exe")
            self.assertEqual(self.output_of(platform, "a.exe"), "3 frames between\n")

    def test_compile_time_code_runs_here_and_sees_the_target(self):
        self.write("data/words.txt", "from a file")
        self.write("main.bl", program('print("% %", describe(), OS_NAME);', """
            #import "std/fs"
            #import "std/string"
            describe :: fn () string_view #comptime {
                print("compiling ");
                visit_files("data", VisitOpt.{}, &fn (info: *FileVisitInfo) Error {
                    print("% ", info.filename);
                    return OK;
                });
                _, missing :: read_entire_file("none");
                print("%", is_error(missing, ERR_NOT_FOUND));
                words :: read_entire_file("data/words.txt") catch panic($);
                return tprint("% %", words, ARCH == Arch.X86_64);
            }"""))
        systems = {"linux": "Linux", "windows": "Windows", "darwin": "MacOS"}
        for platform in PLATFORMS.values():
            said = self.bc(f"--target={platform.triple}", "main.bl", "-o", "a.exe").stdout
            self.assertEqual(said, b"compiling words.txt true")
            intel = str(platform.triple.startswith("x86_64")).lower()
            self.assertEqual(self.output_of(platform, "a.exe"),
                             f"from a file {intel} {systems[platform.triple.split('-')[2]]}")

    def test_a_call_that_only_the_target_has_is_an_error_at_compile_time(self):
        self.write("main.bl", program("ticks();", '#import "os/windows"\n'
                                      "ticks :: fn () u32 #comptime { return GetTickCount(); }"))
        self.assertIn("'GetTickCount' is not available at compile time",
                      self.attempt(compiler(), f"--target={WINDOWS.triple}", "main.bl").text)

    def test_debians_static_libraries(self):
        self.write("main.bl", program("""
            text :: "hello hello hello hello hello hello";
            packed: [64]u8;
            size: u64 = 64;
            compress(packed.ptr, &size, text.ptr, cast(u64) text.len);
            print("% ", size < 30);
            name :: ":memory:";
            query :: "with t(x) as (values (6), (7)) select sum(x) * pow(2, 3) from t";
            database: *u8;
            sqlite3_open(name.ptr, &database);
            sqlite3_exec(database, query.ptr, &show, null, null);""", """
            compress :: fn (to: *u8, size: *u64, from: *u8, len: u64) s32 #extern;
            sqlite3_open :: fn (name: *u8, database: **u8) s32 #extern;
            Callback :: *fn (context: *u8, count: s32, values: **u8, names: **u8) s32;
            sqlite3_exec :: fn (database: *u8, query: *u8, each: Callback, context: *u8,
                                message: **u8) s32 #extern;
            show :: fn (_: *u8, _: s32, values: **u8, _: **u8) s32 {
                print("%", string_view.{ 5, @values });
                return 0;
            }"""))
        for flags in (["-l:libz.a", "-l:libsqlite3.a"], ["--static", "-lz", "-lsqlite3"]):
            self.bc("main.bl", *flags, "-o", "a")
            self.assertEqual(self.output_of(LINUX, "a"), "true 104.0")
            self.assertNotRegex(self.tool("readelf", "--dynamic", "a"), "libz|libsqlite")

    def test_windows_gets_unicode_arguments_and_paths(self):
        self.write("main.bl", program("""
            name :: command_line_arguments[1];
            write_entire_file(name, name) catch panic($);
            print("%", file_exist(name));""", '#import "std/fs"'))
        self.bc(f"--target={WINDOWS.triple}", "main.bl")
        said = self.tool("env", "LC_ALL=C.UTF-8", *WINDOWS.launcher(), "out.exe", "žluť 猫.txt")
        self.assertEqual(said, "true")
        self.assertEqual((self.folder / "žluť 猫.txt").read_text(encoding="utf-8"), "žluť 猫.txt")
