"""What the conveniences of the language cost, beside the same work written without them."""
import os
import sys
from pathlib import Path

from timing import compare, on_one_core, output_of, report

PROGRAMS = Path(__file__).with_name("abstractions")


def _compare_forms(bc: Path, scratch: Path, program: str, commands: list[list[str]]) -> list[float]:
    """The program's argument picks the form, and all forms must print the same."""
    output_of([bc, "--release", PROGRAMS / program, "-o", "forms"], scratch)
    if len({output_of(command, scratch) for command in commands}) != 1:
        sys.exit(f"the forms of {program} print different results")
    return [timing.seconds for timing in compare(commands, scratch, rounds=7)]


def conveniences(bc: Path, scratch: Path) -> None:
    """A kernel with `loop in`, operators and a closure, against the same written out by hand."""
    forms = [on_one_core("./forms", form) for form in ("short", "by-hand")]
    short, by_hand = _compare_forms(bc, scratch, "particles.bl", forms)
    report("run with loop in, operators and a closure", short, "by hand", by_hand)


def parallel(bc: Path, scratch: Path) -> None:
    """A `#parallel loop` over heavy iterations, against the plain loop."""
    forms = [["./forms", form] for form in ("parallel", "plain")]
    spread, plain = _compare_forms(bc, scratch, "mandelbrot.bl", forms)
    report("run a #parallel loop", spread, "plain loop", plain,
           f"{plain / spread:.2f} times as fast on {len(os.sched_getaffinity(0))} cores")
