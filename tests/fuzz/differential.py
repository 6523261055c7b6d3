"""Runs random programs in several modes and as C, and shrinks one whose results differ."""
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from fuzz.twins import C_FLAGS, Program, Statement, source
from harness.modes import MODES, Mode
from harness.process import Result, compiler, execute

_SECONDS = 60


def _run_c(folder: Path) -> Result:
    built = execute(["gcc", *C_FLAGS, "-pipe", "case.c", "-o", "twin"], folder)
    return built if built.status else execute(["./twin"], folder, _SECONDS)


def _run_bl(mode: Mode, folder: Path) -> Result:
    flags = (*mode.flags, "--verify-ir", "--no-warning")
    if mode.in_memory:
        return execute([compiler(), "run", *flags, "case.bl"], folder, _SECONDS)
    built = execute([compiler(), *flags, "case.bl", "-o", mode.output], folder, _SECONDS)
    if built.status:
        return built
    return execute([*mode.launcher, f"./{mode.output}"], folder, _SECONDS)


def expected_output(programs: Sequence[Program], folder: Path) -> str:
    (folder / "case.c").write_text(source(programs, "c"))
    result = _run_c(folder)
    if result.status:
        raise RuntimeError(f"The C twin failed with status {result.status}:\n{result.text}")
    return result.stdout.decode()


def disagreement(programs: Sequence[Program], modes: Sequence[str]) -> tuple[str, str] | None:
    """The first mode that does not print what C does, and what it says instead."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        expected = expected_output(programs, folder)
        (folder / "case.bl").write_text(source(programs, "bl"))
        for mode in modes:
            result = _run_bl(MODES[mode], folder)
            if result.status or result.stdout.decode().split() != expected.split():
                return mode, f"status {result.status}, {result.text[:2000]}, not {expected}"
    return None


def reduce(program: Program, still_fails: Callable[[], bool]) -> None:
    """Removes every optional statement that the failure does not need, many at a time at first."""
    def shrink(body: list[Statement]) -> None:
        size = len(body)
        while size:
            for start in reversed(range(0, len(body), size)):
                before = body[:]
                part = slice(start, start + size)
                body[part] = [statement for statement in body[part] if not statement.is_optional]
                if len(body) < len(before) and not still_fails():
                    body[:] = before
            size //= 2
        for statement in reversed(body):
            shrink(statement.body)

    shrink(program.items)
