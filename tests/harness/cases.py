"""A file test: a BL program that says what should happen to it.

NAME.out, beside NAME.bl, is exactly what the program prints. Comments that start a line, anywhere
in the file, say the rest:

    // error: CODE LINE     Compiling fails, and this is the first error. Several such lines are
                            all of the errors, in order.
    // warning: CODE LINE   These lines are all of the warnings, in order.
    // no-warnings          There is none.
    // message: TEXT        The compiler prints TEXT.
    // flags: FLAG...       More flags for the compiler.
    // arguments: WORD...   Arguments for the program.
    // status: NUMBER       Its exit status, if not 0; `failure` is any other than 0.
    // stderr: TEXT         It prints TEXT to its standard error.
    // modes: MODE...       Only these modes apply.
    // skip: WORD... (why)  Modes with one of these words in their name do not apply.
"""
import re
import shlex
import tempfile
from collections import defaultdict
from difflib import unified_diff
from pathlib import Path

from harness.modes import MODES, Mode
from harness.process import TIMED_OUT, Result, compiler, execute

_DIRECTIVE = re.compile(r"^// (error|warning|no-warnings|message|flags|arguments|status|stderr|"
                        r"modes|skip)(?:: (.*?))?\r?$", re.MULTILINE)


class Failure(Exception):
    """A case did not do what it says."""


def _require(condition: bool, complaint: str, result: Result) -> None:
    if not condition:
        raise Failure(f"{complaint}\n{result.text[:600]}".rstrip())


def _reported(severity: str, result: Result) -> list[str]:
    """Each diagnostic of a severity as "CODE LINE"."""
    found = re.findall(rf":(\d+):\d+: {severity}(?:\((\d+)\))?:", result.text)
    return [f"{int(code or 0)} {line}" for line, code in found]


class Case:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.output_path = self.path.with_suffix(".out")
        self.says: dict[str, list[str]] = defaultdict(list)
        for name, value in _DIRECTIVE.findall(path.read_bytes().decode(errors="replace")):
            self.says[name].append(value)

    def applies_to(self, mode: str) -> bool:
        if self.says["modes"]:
            return mode in self._words("modes")
        if self.says["error"]:
            return mode == "debug"
        skipped = {word for line in self.says["skip"] for word in line.split("(")[0].split()}
        return skipped.isdisjoint(mode.split("-"))

    def check(self, mode: str, update: bool = False) -> None:
        """Raises a Failure. With `update`, rewrites NAME.out instead of comparing with it."""
        with tempfile.TemporaryDirectory() as folder:
            if self.says["error"]:
                self._check_errors(MODES[mode], Path(folder))
                return
            result = self._run(MODES[mode], Path(folder))
        self._check_ending(result)
        if update:
            self.output_path.write_bytes(result.stdout)
        self._check_output(result)

    def _words(self, directive: str) -> list[str]:
        return shlex.split(" ".join(self.says[directive]))

    def _compile(self, mode: Mode, folder: Path) -> Result:
        return execute([compiler(), "--no-color", *mode.flags, *self._words("flags"), self.path,
                        "-o", mode.output], folder)

    def _run(self, mode: Mode, folder: Path) -> Result:
        arguments = self._words("arguments")
        if mode.in_memory:
            result = execute([compiler(), "run", "--no-color", *mode.flags, *self._words("flags"),
                              self.path, *arguments], folder)
            self._check_messages(result)
            return result
        result = self._compile(mode, folder)
        _require(result.status == 0, "does not compile", result)
        self._check_messages(result)
        return execute([*mode.launcher, f"./{mode.output}", *arguments], folder)

    def _check_errors(self, mode: Mode, folder: Path) -> None:
        result = self._compile(mode, folder)
        wanted, found = self.says["error"], _reported("error", result)
        _require((found[:1] if len(wanted) == 1 else found) == wanted,
                 f"wanted the errors {wanted}, got {found}", result)
        _require(0 < result.status < 128, f"the compiler's status is {result.status}", result)
        _require(not (folder / mode.output).exists(), "an output was written", result)
        self._check_messages(result)

    def _check_messages(self, result: Result) -> None:
        for text in self.says["message"]:
            _require(text in result.text, f"the compiler did not say {text!r}", result)
        if self.says["warning"] or self.says["no-warnings"]:
            wanted, found = self.says["warning"], _reported("warning", result)
            _require(found == wanted, f"wanted the warnings {wanted}, got {found}", result)

    def _check_ending(self, result: Result) -> None:
        wanted = (self.says["status"] or ["0"])[0]
        failed = result.status not in (0, TIMED_OUT)
        _require(failed if wanted == "failure" else result.status == int(wanted),
                 f"wanted the status {wanted}, got {result.status}", result)
        for text in self.says["stderr"]:
            _require(text.encode() in result.stderr, f"the program did not say {text!r}", result)

    def _check_output(self, result: Result) -> None:
        if not self.output_path.exists():
            _require(bool(self.says["status"] or self.says["stderr"]),
                     "has no .out file, and expects no error, status or stderr", result)
            return
        wanted = self.output_path.read_bytes()
        if result.stdout != wanted:
            lines = [text.decode(errors="replace").split("\n") for text in (wanted, result.stdout)]
            difference = list(unified_diff(lines[0], lines[1], n=0, lineterm=""))
            raise Failure("\n".join(["wrong output", *difference[2:14]]))
