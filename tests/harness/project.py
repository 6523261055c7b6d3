"""A test case that works in a folder of its own, as a user of bc would."""
import tempfile
import textwrap
import unittest
from pathlib import Path

from harness.process import Result, compiler, execute


def program(body: str, before: str = "") -> str:
    """A BL program whose `main` runs `body`."""
    return f'#import "std/print"\n{before}\nmain :: fn () s32 {{\n{body}\nreturn 0;\n}}\n'


class ProjectTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text))
        return path

    def start(self, *command: str | Path, status: int = 0) -> Result:
        """Runs a command in the folder, and checks its exit status."""
        result = execute(command, self.folder)
        self.assertEqual(result.status, status, result.text)
        return result

    def bc(self, *words: str | Path, status: int = 0) -> Result:
        return self.start(compiler(), *words, status=status)

    def names(self, folder: str = ".") -> list[str]:
        return sorted(path.name for path in (self.folder / folder).iterdir())
