"""Each target: its C compilers, and how its programs are run on this machine."""
import fcntl
import functools
import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness.process import CACHE, ENVIRONMENT, ROOT, execute

Command = tuple[str, ...]
_QEMU = ("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu")


def _prepare(product: Path, command: list[str | Path]) -> None:
    """Runs the command that makes `product`, unless this or another process has."""
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not product.exists() and (result := execute(command, CACHE, 600)).status != 0:
            raise RuntimeError(f"cannot make {product}: {result.text}")


@functools.cache
def _wine() -> Command:
    _prepare(Path(ENVIRONMENT["WINEPREFIX"]) / "drive_c", ["wine", "wineboot", "--init"])
    # Or it would end after 3 idle seconds, and a program that starts just then fails.
    execute(["wineserver", "--persistent=60"], CACHE)
    return ("wine",)


@functools.cache
def _macho_loader(c_compiler: str) -> str:
    files = sorted((ROOT / "tests/tools/macho_loader").iterdir())
    version = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
    loader = CACHE / f"macho-loader-{c_compiler}-{version}"
    _prepare(loader, [c_compiler, "-O1", "-o", loader, *(f for f in files if f.suffix == ".c")])
    return str(loader)


@dataclass(frozen=True)
class Platform:
    triple: str
    c_compilers: tuple[Command, ...]  # The first is the usual one. clang has no headers.
    launcher: Callable[[], Command]
    executable: str = ""  # The endings of file names.
    library: str = ".so"


def _clang(triple: str) -> Command:
    return ("clang-19", f"--target={triple}")


LINUX = Platform("x86_64-pc-linux-gnu", (("gcc",), _clang("x86_64-linux-gnu")), lambda: ())
ARM64 = Platform("aarch64-unknown-linux-gnu",
                 (("aarch64-linux-gnu-gcc",), _clang("aarch64-linux-gnu")), lambda: _QEMU)
WINDOWS = Platform("x86_64-pc-windows-msvc",
                   (("x86_64-w64-mingw32-gcc",), _clang("x86_64-pc-windows-msvc"),
                    _clang("x86_64-w64-mingw32")), _wine, ".exe", ".dll")
MACOS = Platform("x86_64-apple-darwin", (_clang("x86_64-apple-macos11"),),
                 lambda: (_macho_loader("gcc"),), library=".dylib")
MACOS_ARM64 = Platform("arm64-apple-darwin", (_clang("arm64-apple-macos11"),),
                       lambda: (*_QEMU, _macho_loader("aarch64-linux-gnu-gcc")), library=".dylib")

PLATFORMS = {"linux": LINUX, "arm64": ARM64, "windows": WINDOWS, "macos": MACOS,
             "macos-arm64": MACOS_ARM64}
