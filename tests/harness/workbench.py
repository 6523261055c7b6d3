"""A base for system tests that build things for several targets in a temporary folder."""
from collections.abc import Sequence
from pathlib import Path

from harness.platforms import Platform
from harness.process import ROOT, Result, compiler, execute
from harness.project import ProjectTest

C_FILES = ROOT / "tests/system/c"
_STUBS = """\
--- !tapi-tbd
tbd-version: 4
targets: [ {arch}-macos ]
install-name: '/usr/lib/libSystem.B.dylib'
exports:
  - targets: [ {arch}-macos ]
    symbols: {symbols}
...
"""


class Workbench(ProjectTest):
    def attempt(self, *command: str | Path) -> Result:
        return execute(command, self.folder)

    def tool(self, *command: str | Path) -> str:
        """Runs a command that must succeed, and returns what it prints."""
        return self.start(*command).text

    def compile_c(self, c_compiler: Sequence[str], source: str | Path, *flags: str) -> str:
        """Returns the name of the object."""
        name = Path(source).stem + ".o"
        self.tool(*c_compiler, "-O2", "-w", *flags, "-c", source, "-o", name)
        return name

    def linker(self, platform: Platform) -> tuple[str | Path, ...]:
        """The command for tests/tools/link.cpp."""
        return (compiler().parent / "tests/link", platform.triple)

    def link_with_lld(self, platform: Platform, output: str, *inputs: str) -> None:
        """Links for macOS, taking whatever is undefined to be in libSystem."""
        names = [set(self.tool("llvm-nm-19", "-gj", which, *inputs).split())
                 for which in ("--undefined-only", "--defined-only")]
        imports = sorted(names[0] - names[1] - {"___dso_handle"}) + ["dyld_stub_binder"]
        arch = platform.triple.split("-")[0]
        stubs = self.write("system.tbd", _STUBS.format(arch=arch, symbols=imports))
        complaints = self.tool("ld64.lld-19", "-arch", arch, "-platform_version", "macos", "11",
                               "11", "-o", output, *inputs, stubs)
        self.assertEqual(complaints, "")

    def output_of(self, platform: Platform, program: str, status: int = 0) -> str:
        result = self.start(*platform.launcher(), f"./{program}", status=status)
        return result.stdout.decode().replace("\r\n", "\n")
