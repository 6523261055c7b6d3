"""The linker and the object formats, on what gcc and clang make for each target."""
import random
import struct

from harness.platforms import ARM64, LINUX, MACOS, MACOS_ARM64, PLATFORMS, WINDOWS
from harness.workbench import C_FILES, Workbench

FEATURES = """\
of pointers
one 1
data 5 30 201
threads 8 3 41
layout 0 1 3.75
weak 9 4
constructors 12
exit handler
"""
LIBRARY = """
#ifdef _WIN32
#define API __declspec(dllexport)
#else
#define API
#endif
static _Thread_local int calls = 10;
static int ready;
API int level = 3;
__attribute__((constructor)) static void prepare(void) { ready = 100; }
API int next(void) { return ready + ++calls + level; }
API int next_two(void) { return next() + next(); }
"""
USER = """
#ifdef _WIN32
#define API __declspec(dllimport)
#else
#define API
#endif
API extern int level;
API int next(void);
int next_two(void), printf(const char*, ...);
int main(void) { level = 4; int first = next(); printf("%d %d\\n", first, next_two()); return 0; }
"""


class EveryTarget(Workbench):
    def features(self, c_compiler, *flags):
        return [self.compile_c(c_compiler, C_FILES / name, "-fcommon", *flags)
                for name in ("features.c", "features_other.c")]

    def test_objects_from_each_compiler(self):
        for platform in PLATFORMS.values():
            for c_compiler in platform.c_compilers:
                for flags in (["-g"], ["-O0", "-ffunction-sections", "-fdata-sections"]):
                    with self.subTest(c_compiler=c_compiler, flags=flags):
                        self.tool(*self.linker(platform), "executable", "a.exe",
                                  *self.features(c_compiler, *flags))
                        self.assertEqual(self.output_of(platform, "a.exe", 3), FEATURES)

    def test_archives_of_each_kind(self):
        kinds = [(LINUX, "ar", "rcs"), (LINUX, "ar", "rcS"), (LINUX, "ar", "rcsT"),
                 (WINDOWS, "llvm-ar-19", "--format=coff", "rcs"),
                 (MACOS, "llvm-ar-19", "--format=darwin", "rcs")]
        unused = self.write("a_member_with_a_long_name.c", "int no(); int f() { return no(); }")
        for index, (platform, *archiver) in enumerate(kinds):
            with self.subTest(archiver=archiver):
                c_compiler = platform.c_compilers[-1]
                main, other = self.features(c_compiler)
                self.tool(*archiver, f"lib{index}.a", self.compile_c(c_compiler, unused), other)
                self.tool(*self.linker(platform), "executable", "a.exe", f"-l{index}", "-L.", main)
                self.assertEqual(self.output_of(platform, "a.exe", 3), FEATURES)
                whole = self.attempt(*self.linker(LINUX), "executable", "a.exe", main,
                                     "--whole-archive", f"lib{index}.a")
                self.assertIn("'no', used by 'f' in lib" if platform == LINUX else "but the target",
                              whole.text)

    def test_shared_libraries(self):
        for platform in PLATFORMS.values():
            with self.subTest(platform.triple):
                c_compiler, library = platform.c_compilers[0], "libpart" + platform.library
                part = self.compile_c(c_compiler, self.write("part.c", LIBRARY), "-fPIC")
                user = self.compile_c(c_compiler, self.write("user.c", USER))
                self.tool(*self.linker(platform), "shared", library, part)
                self.tool(*self.linker(platform), "executable", "a.exe", user, "-L.", "-lpart",
                          "-rpath", "$ORIGIN")
                self.assertEqual(self.output_of(platform, "a.exe"), "115 233\n")
                if platform in (LINUX, ARM64, WINDOWS):
                    self.tool(*c_compiler, user, f"./{library}", "-Wl,-rpath,.", "-o", "b.exe")
                    self.assertEqual(self.output_of(platform, "b.exe"), "115 233\n")

    def test_one_copy_of_an_inline_function_and_its_variable(self):
        shared = 'extern "C" { __attribute__((noinline)) inline int n() {static int i; return ++i;}'
        self.write("one.cpp", shared + "int two(); int main() { n(); return two(); } }")
        self.write("two.cpp", shared + "int two() { return n() + 40; } }")
        for platform in PLATFORMS.values():
            for c_compiler in (each for each in platform.c_compilers if each[0] == "clang-19"):
                with self.subTest(c_compiler):
                    objects = [self.compile_c(c_compiler, name, "-g", "-fno-exceptions")
                               for name in ("one.cpp", "two.cpp")]
                    self.tool(*self.linker(platform), "executable", "a.exe", *objects)
                    self.output_of(platform, "a.exe", 42)

    def test_constructors_and_destructors_go_by_priority(self):
        source = self.write("main.c", "int puts(const char*); int main() { return 0; }" + "".join(
            f'__attribute__(({kind}{rank})) void {kind}{name}() {{ puts("{name}"); }}'
            for kind in ("constructor", "destructor")
            for name, rank in (("b", "(200)"), ("c", ""), ("a", "(101)"))))
        for platform, c_compiler in ((LINUX, ["gcc"]), (LINUX, ["clang-19", "-fno-use-init-array"]),
                                     (WINDOWS, WINDOWS.c_compilers[0])):
            part = self.compile_c(c_compiler, source)
            self.tool(*self.linker(platform), "executable", "a.exe", part)
            self.assertEqual(self.output_of(platform, "a.exe").split(), list("abccba"))

    def test_an_imported_function_has_one_address(self):
        source = self.write("main.c", """
            int puts(const char*), (*volatile kept)(const char*) = puts;
            void* elsewhere(void);
            int main() { puts("called"); kept("kept"); return kept != puts || kept != elsewhere(); }
            """)
        other = self.write("other.c", """
            #ifdef _WIN32
            __declspec(dllimport)
            #endif
            int puts(const char*);
            void* elsewhere(void) { return puts; }""")
        for platform in (LINUX, ARM64, WINDOWS):
            c_compiler = platform.c_compilers[0]
            self.tool(*self.linker(platform), "executable", "a.exe",
                      self.compile_c(c_compiler, source, "-fno-pie"),
                      self.compile_c(c_compiler, other, "-fPIC"))
            self.assertEqual(self.output_of(platform, "a.exe"), "called\nkept\n")

    def test_a_variable_is_thread_local_everywhere_or_nowhere(self):
        for platform in (LINUX, ARM64, MACOS, MACOS_ARM64):
            for used, defined, complaint in (("", "_Thread_local", "it is thread-local, but"),
                                             ("_Thread_local", "", "thread-local variable, but")):
                self.write("main.c", f"extern {used} int x; int main() {{ return x; }}")
                self.write("x.c", f"{defined} int x = 1;")
                parts = [self.compile_c(platform.c_compilers[0], c) for c in ("main.c", "x.c")]
                said = self.attempt(*self.linker(platform), "executable", "a", *parts).text
                self.assertRegex(said, f"'x' from 'main' in main.o: .*{complaint}")

    def test_a_weak_reference_reaches_a_c_library_that_is_not_read(self):
        source = self.write("main.c", "__attribute__((weak)) int getpid(void), nowhere(void);"
                            "int main() { return (getpid ? 4 : 0) + (nowhere ? 2 : 1); }")
        for platform in (MACOS, MACOS_ARM64):
            part = self.compile_c(platform.c_compilers[0], source)
            self.tool(*self.linker(platform), "executable", "a", part)
            self.output_of(platform, "a", 5)

    def test_objects_survive_being_read_and_written(self):
        for platform in (LINUX, ARM64, MACOS, MACOS_ARM64):
            with self.subTest(platform.triple):
                objects = self.features(platform.c_compilers[0])
                for name in objects:
                    self.tool(*self.linker(platform), "object", name, name)
                if platform in (LINUX, ARM64):
                    self.tool(*platform.c_compilers[0], *objects, "-o", "a.exe")
                else:
                    self.link_with_lld(platform, "a.exe", *objects)
                self.assertEqual(self.output_of(platform, "a.exe", 3), FEATURES)

    def test_damaged_and_foreign_objects_are_errors(self):
        chance = random.Random(1)
        for platform in PLATFORMS.values():
            main, other = self.features(platform.c_compilers[0])
            whole = (self.folder / main).read_bytes()
            elsewhere = self.attempt(*self.linker(WINDOWS if platform == LINUX else LINUX),
                                     "executable", "a.exe", main)
            self.assertIn(f"'{main}' is for {platform.triple}, but the target is", elsewhere.text)
            for size in range(0, len(whole) - 8, len(whole) // 20):
                (self.folder / main).write_bytes(whole[:size])
                result = self.attempt(*self.linker(platform), "executable", "a.exe", main, other)
                self.assertEqual((result.status, main in result.text), (1, True), result.text)
            for _ in range(60):
                damaged = bytearray(whole)
                struct.pack_into("B", damaged, chance.randrange(len(whole)), chance.randrange(256))
                (self.folder / main).write_bytes(damaged)
                result = self.attempt(*self.linker(platform), "executable", "a.exe", main, other)
                self.assertIn(result.status, (0, 1), result.text)


class Linux(Workbench):
    def test_glibc_with_each_kind_of_code_and_executable(self):
        for platform in (LINUX, ARM64):
            for code in ("-fPIE", "-fPIC", "-fno-pie"):
                part = self.compile_c(platform.c_compilers[0], C_FILES / "glibc.c", code)
                for kind in ("executable", "static"):
                    with self.subTest(platform=platform.triple, code=code, kind=kind):
                        self.tool(*self.linker(platform), kind, "a", part, "-lm", "-lpthread")
                        self.assertEqual(self.output_of(platform, "a"),
                                         "A=b 1 1\n1 3 6 1\n2.000 0 1\ndestructor\n")
                        listing = self.tool("readelf", "--all", "--wide", "a")
                        self.assertNotRegex(listing, "Warning|Error|RWE")
                        self.assertEqual("(NEEDED)" in listing, kind == "executable")

    def test_an_executable_is_hardened_and_versioned(self):
        part = self.compile_c(["gcc"], C_FILES / "glibc.c", "-g")
        self.tool(*self.linker(LINUX), "executable", "a", part)
        listing = self.tool("readelf", "--all", "--wide", "a")
        for wanted in ("Position-Independent", "GNU_RELRO", "BIND_NOW", "cbrt@GLIBC_2.2.5",
                       "pthread_create@GLIBC_2.34"):
            self.assertIn(wanted, listing)
        self.assertRegex(listing, r"GNU_STACK.* RW ")
        self.assertIn("No errors", self.tool("llvm-dwarfdump-19", "--verify", "a"))
        self.assertRegex(self.tool("gdb", "-batch", "-ex", "break work", "-ex", "run", "a"),
                         r"work \(unused=0x0\) at .*glibc.c")

    def test_a_library_calls_back_into_the_program(self):
        part = self.write("part.c", "int mine(void); int theirs(void) { return mine() + 1; }")
        user = self.write("user.c", "int mine(void) { return 6; } int main() { return theirs(); }")
        self.tool(*self.linker(LINUX), "shared", "libpart.so.2", self.compile_c(["gcc"], part))
        self.tool(*self.linker(LINUX), "executable", "a", self.compile_c(["gcc"], user), "-L.",
                  "-lpart", "-rpath=$ORIGIN")
        self.output_of(LINUX, "a", 7)

    def test_a_librarys_needs_are_met_from_archives_and_its_weak_references_by_the_program(self):
        part = self.compile_c(["gcc"], self.write("part.c", """
            int stored(void); __attribute__((weak)) int hook(void), nowhere(void);
            int theirs(void) { return stored() + (hook ? hook() : 0) + (nowhere ? 100 : 0); }"""))
        self.tool("ar", "rcs", "libstored.a",
                  self.compile_c(["gcc"], self.write("stored.c", "int stored() { return 20; }")))
        user = self.write("user.c", "int hook(void) { return 3; } int main() { return theirs(); }")
        shared = (*self.linker(LINUX), "shared", "libpart.so", part)
        self.assertIn("Undefined symbol 'stored'", self.attempt(*shared, "--no-undefined").text)
        self.tool(*shared)
        self.tool(*self.linker(LINUX), "executable", "a", self.compile_c(["gcc"], user), "-L.",
                  "-lpart", "-lstored", "-rpath=$ORIGIN")
        self.output_of(LINUX, "a", 23)

    def test_the_c_library_uses_the_programs_allocator(self):
        source = self.write("main.c", """
            static char pool[64];
            char* strdup(const char*);
            void* malloc(unsigned long size) { return pool; }
            int main() { return strdup("text") == pool ? 7 : 1; }""")
        part = self.compile_c(["gcc"], source, "-fno-builtin")
        self.tool(*self.linker(LINUX), "executable", "a", part)
        self.output_of(LINUX, "a", 7)

    def test_a_common_symbol_has_the_largest_size_and_alignment(self):
        self.write("one.c", "char first, x[100]; int main() { return first + (long)x % 4096; }")
        self.write("two.c", "_Alignas(4096) char x[1];")
        parts = [self.compile_c(["gcc"], name, "-fcommon") for name in ("one.c", "two.c")]
        self.tool(*self.linker(LINUX), "executable", "a", *parts)
        self.assertRegex(self.tool("nm", "--print-size", "a"), r"000 0+64 B x\n")

    def test_a_symbol_in_a_debug_section_is_not_exported(self):
        part = self.compile_c(["gcc"], self.write("x.s", ".section .debug_x\n.globl x\nx: .byte 0"))
        self.tool(*self.linker(LINUX), "shared", "libx.so", part, "-s")
        self.assertEqual(self.tool("nm", "--dynamic", "--quiet", "libx.so"), "")

    def test_vectorized_maths(self):
        source = self.write("main.c", """#include <math.h>
            double v[64];
            int main() { for (int i = 0; i < 64; ++i) v[i] = cos(v[i]); return v[9] * 4.5; }""")
        part = self.compile_c(["gcc"], source, "-O3", "-ffast-math")
        self.tool(*self.linker(LINUX), "executable", "a", part, "-lm")
        self.output_of(LINUX, "a", 4)

    def test_cpp_exceptions_unwind(self):
        source = "int main() { try { throw 5; } catch (int number) { return number; } }"
        part = self.compile_c(["g++"], self.write("main.cpp", source))
        for kind, *flags in (["executable"], ["executable", "-Bstatic"], ["static"]):
            self.tool(*self.linker(LINUX), kind, "a", part, *flags, "-lstdc++")
            self.output_of(LINUX, "a", 5)

    def test_linker_scripts_name_inputs_and_nothing_else(self):
        main = self.write("main.c", "int main() { return adler32(5, \"\", 0); }")
        link = (*self.linker(LINUX), "executable", "a", self.compile_c(["gcc"], main))
        self.tool(*link, self.write("libs.so", "/* z */ GROUP ( libs.so AS_NEEDED ( -lz ) )"))
        self.output_of(LINUX, "a", 5)
        for script, complaint in (("SECTIONS { }", "command SECTIONS, which is not supported"),
                                  ("INPUT(-lnone)", "Cannot find the library 'none'"),
                                  ("INPUT(a.o", "not closed"), ("int x;", "is not an object")):
            self.assertIn(complaint, self.attempt(*link, self.write("libs.so", script)).text)


class Windows(Workbench):
    def test_import_libraries_of_both_kinds(self):
        gcc = WINDOWS.c_compilers[0]
        self.tool(*gcc, "-shared", self.write("part.c", LIBRARY), "-static-libgcc", "-o",
                  "other-name.dll", "-Wl,--out-implib,liblong.dll.a,--output-def,part.def")
        self.tool("llvm-dlltool-19", "-m", "i386:x86-64", "-d", "part.def", "-D", "other-name.dll",
                  "-l", "short.lib")
        user = self.compile_c(gcc, self.write("user.c", USER))
        for library in ("-llong", "short.lib"):
            self.tool(*self.linker(WINDOWS), "executable", "a.exe", user, "-L.", library)
            self.assertEqual(self.output_of(WINDOWS, "a.exe"), "115 233\n")
        self.tool(*self.linker(WINDOWS), "executable", "a.exe", user, "short.lib", "Ws2_32.lib")

    def test_dll_main_runs_between_the_constructors_and_the_destructors(self):
        gcc = WINDOWS.c_compilers[0]
        part = self.compile_c(gcc, self.write("part.c", """
            extern char __ImageBase;
            __attribute__((constructor)) void before(void) { puts("before"); }
            __attribute__((destructor)) void after(void) { puts("after"); }
            int DllMain(void* self, int reason) {
                return printf("%d %d\\n", self == &__ImageBase, reason);
            }"""))
        user = self.compile_c(gcc, self.write("user.c", """
            void* LoadLibraryA(const char*);
            int main() { return !FreeLibrary(LoadLibraryA("part.dll")); }
            """), "-fstack-protector-all")
        self.tool(*self.linker(WINDOWS), "shared", "part.dll", part)
        self.tool(*self.linker(WINDOWS), "executable", "a.exe", user)
        self.assertEqual(self.output_of(WINDOWS, "a.exe"), "before\n1 1\n1 0\nafter\n")

    def test_a_program_with_mingw_headers(self):
        source = """#include <math.h>
            #include <stdio.h>
            #include <windows.h>
            int main(int argc, char** argv) {
                fprintf(stdout, "%zu %.1f %d\\n", sizeof argv, cbrt(argc + 7), MulDiv(6, 7, 2));
            }"""
        part = self.compile_c(WINDOWS.c_compilers[0], self.write("main.c", source), "-g")
        self.tool(*self.linker(WINDOWS), "executable", "a.exe", part)
        self.assertEqual(self.output_of(WINDOWS, "a.exe"), "8 2.0 21\n")
        listing = self.tool("llvm-readobj-19", "--all", "--coff-imports", "--coff-basereloc",
                            "--unwind", "a.exe")
        self.assertIn("DYNAMIC_BASE", listing)
        self.assertNotIn("warning", listing)
        main = self.tool("llvm-nm-19", "a.exe").split(" T main\n")[0].split()[-1]
        self.assertIn("main.c:4", self.tool("llvm-symbolizer-19", "--obj=a.exe", f"0x{main}"))
