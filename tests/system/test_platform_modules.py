"""The library's modules for other systems: all of their code, names, values and layouts."""
import re
import shutil

from harness.platforms import MACOS, PLATFORMS, WINDOWS
from harness.process import ROOT
from harness.project import program
from harness.workbench import Workbench

LIBRARY = ROOT / "lib"
WINDOWS_HEADERS = """
    #define _WIN32_WINNT 0x0a00
    #include <windows.h>
    #include <dbghelp.h>
    #include <stddef.h>
    #include <stdio.h>
    #include <tlhelp32.h>
    #define FIND_DATA WIN32_FIND_DATAA
"""


def source_of(*patterns):
    return "".join(path.read_text() for each in patterns for path in sorted(LIBRARY.glob(each)))


class PlatformModules(Workbench):
    def test_all_of_their_code_is_correct_for_each_target(self):
        # The compiler checks only what a program reaches of the library, but all of a copy.
        modules = ("os/**", "libc", "internal/platform", "internal/host")
        manifests = [path for each in modules for path in LIBRARY.glob(f"{each}/module.yaml")]
        for index, manifest in enumerate(manifests):
            shutil.copytree(manifest.parent, self.folder / f"copy{index}")
        for platform in PLATFORMS.values():
            texts = enumerate(each.read_text() for each in manifests)
            imports = [f'm{index} :: #import "copy{index}";' for index, text in texts
                       if "supported" not in text or platform.triple in text]
            self.write("main.bl", program("", "\n".join(imports)))
            self.bc("check", "--no-usage-check", f"--target={platform.triple}", "main.bl")

    def test_the_linker_knows_the_dll_of_each_windows_function(self):
        text = source_of("os/windows/*.bl", "libc/libc.bl", "libc/windows.bl",
                         "internal/platform/windows*.bl", "std/math/*.bl")
        declared = re.findall(r'^(\w+) :: fn [^;{]*#extern(?: "(\w+)")?;', text, re.MULTILINE)
        names = sorted({symbol or name for name, symbol in declared})
        self.assertGreater(len(names), 200)
        table = (ROOT / "linker/pe/system_dlls.cpp").read_text()
        self.assertEqual([name for name in names if not re.search(rf'[" ]{name}[" ]', table)], [])
        self.write("main.bl", program(
            "".join(f'print("%", &f{index} != null);' for index in range(len(names))),
            "".join(f'f{index} :: fn () #extern "{name}";\n' for index, name in enumerate(names))))
        self.bc(f"--target={WINDOWS.triple}", "main.bl")
        # wine stands a stub in for what a DLL lacks, and says so.
        said = self.tool("env", "WINEDEBUG=-all,warn+module", *WINDOWS.launcher(), "out.exe")
        self.assertNotRegex(said, r"No implementation for .* imported from .*out\.exe")
        self.assertIn("true" * len(names), said)

    def test_windows_values_and_layouts_are_those_of_mingws_headers(self):
        text = source_of("os/windows/*.bl")
        facts = [(name, name) for name in re.findall(
            r"^(\w+)(?:: \w+ :| ::) (?:cast.*)?-?\d\w*;", text, re.MULTILINE)]
        for name, body in re.findall(r"^(\w+) :: struct \{(.*?)\}", text, re.MULTILINE | re.DOTALL):
            facts.append((f"sizeof({name})", f"sizeof({name})"))
            facts += [(f"&(cast(*{name}) 8).{member}", f"8 + offsetof({name}, {member})")
                      for member in re.findall(r"(\w+):", body)]
        self.assertGreater(len(facts), 900)
        self.write("main.bl", program(
            "".join(f'print("% %\\n", {index}, cast(s32) cast(s64) ({bl}));\n'
                    for index, (bl, _) in enumerate(facts)), '#import "os/windows"'))
        self.write("main.c", WINDOWS_HEADERS + "int main(void) {\n" + "".join(
            f'printf("{index} %d\\n", (int)(long long)({c}));\n'
            for index, (_, c) in enumerate(facts)) + "}")
        self.bc(f"--target={WINDOWS.triple}", "--checks=off", "main.bl")
        self.tool(*WINDOWS.c_compilers[0], "-w", "main.c", "-o", "c.exe")
        self.assertEqual(self.output_of(WINDOWS, "out.exe"), self.output_of(WINDOWS, "c.exe"))

    def test_macos_layouts(self):
        sizes = {"C.stat_t": 144, "C.dirent_t": 1048, "C.timeval": 16, "C.tm": 56,
                 "kernel.kinfo_proc": 648, "P.pthread_mutex_t": 64, "P.pthread_cond_t": 48}
        self.write("main.bl", program(
            "".join(f'print("% ", sizeof({name}));' for name in sizes),
            'C :: #import "libc"; kernel :: #import "os/posix/sysctl";'
            'P :: #import "os/posix/pthread";'))
        self.bc(f"--target={MACOS.triple}", "main.bl")
        self.assertEqual(list(map(int, self.output_of(MACOS, "out").split())), [*sizes.values()])

    def test_os_macos_brings_its_frameworks(self):
        self.write("main.bl", program("CFRunLoopRun();", '#import "os/macos"'))
        self.bc(f"--target={MACOS.triple}", "main.bl")
        listing = self.tool("llvm-objdump-19", "--macho", "--dylibs-used", "--bind", "out")
        self.assertIn("CoreServices.framework/CoreServices", listing)
        self.assertRegex(listing, "flat-namespace +_CFRunLoopRun")
