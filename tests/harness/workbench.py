"""A base for system tests that build things for several targets in a temporary folder."""
import tempfile
import unittest
from collections.abc import Sequence
from pathlib import Path

from harness.platforms import Platform
from harness.process import ROOT, Result, compiler, execute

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


class Workbench(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def attempt(self, *command: str | Path) -> Result:
        return execute(command, self.folder)

    def tool(self, *command: str | Path) -> str:
        """Runs a command that must succeed, and returns what it prints."""
        result = self.attempt(*command)
        self.assertEqual(result.status, 0, f"{command}: {result.text}")
        return result.text

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return name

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
        names = [set(self.tool("llvm-nm-19", "-j", which, *inputs).split())
                 for which in ("--undefined-only", "--defined-only")]
        imports = sorted(names[0] - names[1] - {"___dso_handle"}) + ["dyld_stub_binder"]
        arch = platform.triple.split("-")[0]
        stubs = self.write("system.tbd", _STUBS.format(arch=arch, symbols=imports))
        complaints = self.tool("ld64.lld-19", "-arch", arch, "-platform_version", "macos", "11",
                               "11", "-o", output, *inputs, stubs)
        self.assertEqual(complaints, "")

    def output_of(self, platform: Platform, program: str, status: int = 0) -> str:
        result = self.attempt(*platform.launcher(), f"./{program}")
        self.assertEqual(result.status, status, result.text)
        return result.stdout.decode().replace("\r\n", "\n")
