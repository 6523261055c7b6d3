"""The ways in which a BL program can be built and run."""
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Mode:
    flags: tuple[str, ...] = ()
    launcher: tuple[str, ...] = ()  # What runs an executable that is not the host's.
    output: str = "case"
    in_memory: bool = False


def _released(mode: Mode) -> Mode:
    return replace(mode, flags=(*mode.flags, "--release"))


_OTHERS = {
    "run": Mode(in_memory=True),
    "static": Mode(("--static",)),
    "arm64": Mode(("--target=aarch64-unknown-linux-gnu",),
                  ("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu")),
    "windows": Mode(("--target=x86_64-pc-windows-msvc",), ("wine",), "case.exe"),
}

MODES = {"debug": Mode(), "release": _released(Mode()), **_OTHERS,
         **{f"{name}-release": _released(mode) for name, mode in _OTHERS.items()}}
