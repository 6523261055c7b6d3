"""How long a debug build takes: from source, with default flags, beside tcc."""
import sys
from pathlib import Path

import generate_generic
from timing import Command, compare, output_of, report

GENERATOR = Path(__file__).with_name("generate.py")
HELLO_BL = '#import "std/print"\nmain :: fn () s32 { print("Hello!\\n"); return 0; }\n'
HELLO_C = '#include <stdio.h>\nint main(void) { printf("Hello!\\n"); return 0; }\n'


def generated(lines: int, scratch: Path) -> Path:
    """The folder of the generated program of that size, and of its C twin."""
    folder = scratch / f"generated-{lines}"
    if not folder.exists():
        output_of([sys.executable, GENERATOR, "--lines", str(lines), "--out", folder], scratch)
    return folder


def large(bc: Path, scratch: Path) -> None:
    """100,000 generated lines, against tcc -g on their C twin."""
    folder = generated(100_000, scratch)
    ours, tcc = compare([[bc, "main.bl", "-o", "ours"], ["tcc", "-g", "main.c", "-o", "peer"]],
                        folder, rounds=15)
    checksums = {output_of([folder / name], folder) for name in ("ours", "peer")}
    if len(checksums) != 1:
        sys.exit(f"the checksums differ: {checksums}")
    report("build 100,000 lines", ours.seconds, "tcc -g", tcc.seconds,
           f"both print {checksums.pop().strip()}")


def hello(bc: Path, scratch: Path) -> None:
    """Hello world, to an executable and in memory."""
    (scratch / "hello.bl").write_text(HELLO_BL)
    (scratch / "hello.c").write_text(HELLO_C)
    build, run, tcc = compare([[bc, "hello.bl", "-o", "ours"], [bc, "run", "hello.bl"],
                               ["tcc", "-g", "hello.c", "-o", "peer"]], scratch, rounds=200)
    report("build hello world", build.seconds, "tcc -g", tcc.seconds)
    report("bc run of hello world", run.seconds, "tcc -g", tcc.seconds)


def huge(bc: Path, scratch: Path) -> None:
    """1,000,000 generated lines, against 100,000."""
    commands: list[Command] = [
        [bc, generated(lines, scratch) / "main.bl", "-o", f"ours-{lines}"]
        for lines in (1_000_000, 100_000)]
    million, tenth = compare(commands, scratch, rounds=5)
    report("build 1,000,000 lines", million.seconds, "100,000 lines", tenth.seconds,
           f"peak {million.peak_megabytes:.0f} MB")


def generic(bc: Path, scratch: Path) -> None:
    """A program full of polymorphs and containers, against the plain generated one."""
    lines = generate_generic.generate(20_000, scratch / "generic")
    generate_generic.generate(200_000, scratch / "generic-10")
    sources = [scratch / "generic", scratch / "generic-10", generated(100_000, scratch)]
    ours, tenfold, plain = compare([[bc, source / "main.bl", "-o", source / "ours"]
                                    for source in sources], scratch, rounds=7)
    output_of([scratch / "generic" / "ours"], scratch)
    report("build 20,000 generic lines", ours.seconds, "as many plain", plain.seconds * lines / 1e5)
    report("build ten times the instances", tenfold.seconds, "20,000 lines", ours.seconds)
