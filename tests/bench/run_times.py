"""How fast compiled programs run, and how long a release build takes, beside clang."""
import statistics
import sys
from pathlib import Path

from build_times import generated
from timing import compare, on_one_core, output_of, report

KERNELS = Path(__file__).with_name("kernels")
# These flags give C the meaning that BL has.
CLANG = ["clang-19", "-w", "-fwrapv", "-fno-strict-aliasing", "-ffp-contract=off"]


def _run_kernels(bc: Path, scratch: Path, ours: list[str], peers: list[str], rounds: int) -> None:
    ratios = []
    for source in sorted(KERNELS.glob("*.bl")):
        output_of([bc, *ours, source, "-o", "ours"], scratch)
        output_of([*CLANG, *peers, source.with_suffix(".c"), "-lm", "-o", "peer"], scratch)
        for program in ("./ours", "./peer"):
            if output_of([program], scratch) != source.with_suffix(".out").read_text():
                sys.exit(f"{source.stem}: {program} prints the wrong result")
        our_time, peer_time = compare([on_one_core("./ours"), on_one_core("./peer")], scratch,
                                      rounds)
        report(f"run {source.stem}", our_time.seconds, f"clang {peers[0]}", peer_time.seconds)
        ratios.append(our_time.seconds / peer_time.seconds)
    print(f"kernels with {' '.join(ours)}: geometric mean {statistics.geometric_mean(ratios):.2f}x,"
          f" worst {max(ratios):.2f}x", flush=True)


def kernels(bc: Path, scratch: Path) -> None:
    """The kernels in a release build, against clang -O2."""
    _run_kernels(bc, scratch, ["--release"], ["-O2"], rounds=5)


def kernels_v3(bc: Path, scratch: Path) -> None:
    """The same, with both compilers allowed x86-64-v3."""
    _run_kernels(bc, scratch, ["--release", "--cpu=x86-64-v3"], ["-O2", "-march=x86-64-v3"],
                 rounds=3)


def kernels_debug(bc: Path, scratch: Path) -> None:
    """The kernels in a debug build without checks, against clang -O0."""
    _run_kernels(bc, scratch, ["--checks=off"], ["-O0"], rounds=1)


def release(bc: Path, scratch: Path) -> None:
    """A release build of 20,000 generated lines, against clang -O2 on their C twin."""
    folder = generated(20_000, scratch)
    ours, clang = compare([[bc, "--release", "main.bl", "-o", "ours"],
                           [*CLANG, "-O2", "main.c", "-o", "peer"]], folder, rounds=3)
    if output_of(["./ours"], folder) != output_of(["./peer"], folder):
        sys.exit("the checksums differ")
    report("release build of 20,000 lines", ours.seconds, "clang -O2", clang.seconds,
           f"{clang.seconds / ours.seconds:.0f} times as fast")


def _long_function(statements: int) -> str:
    """Arithmetic, memory, branches, loops and calls, over a few variables that stay live."""
    forms = ("v{a} = v{a} * {odd} + (v{b} ^ v{c});",
             "table[v{a} & 63] += v{b};",
             "if v{a} > v{b} {{ v{c} = table[{small}] - v{a}; }}",
             "w{n} :: v{a} + table[v{b} & 63]; v{c} ^= w{n} >> 3;",
             "v{a} += mix(v{b}, {odd});",
             "loop i := 0; i < (v{a} & 7); i += 1 {{ v{b} += table[i] ^ v{c}; }}",
             "if v{a} == {odd} {{ return v{b}; }}")
    lines = [forms[n % len(forms)].format(n=n, a=n % 20, b=(n // 3 + 1) % 20, c=(n // 11 + 2) % 20,
                                          odd=2 * n + 1, small=n % 64) for n in range(statements)]
    return "\n".join(["table: [64]s32;",
                      "mix :: fn (a: s32, b: s32) s32 #noinline {",
                      "table[b & 63] = a; return a ^ b; }",
                      "main :: fn () s32 {", *(f"v{i} := mix({i}, 1);" for i in range(20)), *lines,
                      f"return {' + '.join(f'v{i}' for i in range(20))};", "}", ""])


def long_function(bc: Path, scratch: Path) -> None:
    """A release build of one function of 20,000 statements, against one of 2,000."""
    for statements in (20_000, 2_000):
        (scratch / f"long-{statements}.bl").write_text(_long_function(statements))
    long, short = compare([[bc, "--release", f"long-{statements}.bl", "-o", "ours"]
                           for statements in (20_000, 2_000)], scratch, rounds=5)
    report("release build of 20,000 statements", long.seconds, "2,000", short.seconds)
