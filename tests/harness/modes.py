"""The ways in which a BL program can be built and run."""
from dataclasses import dataclass, replace

from harness.platforms import LINUX, PLATFORMS, Platform


@dataclass(frozen=True)
class Mode:
    flags: tuple[str, ...] = ()
    platform: Platform = LINUX
    in_memory: bool = False

    @property
    def output(self) -> str:
        return "case" + self.platform.executable

    @property
    def launcher(self) -> tuple[str, ...]:
        """What runs an executable that is not the host's."""
        return self.platform.launcher()


def _released(mode: Mode) -> Mode:
    return replace(mode, flags=(*mode.flags, "--release"))


_OTHERS = {
    "run": Mode(in_memory=True),
    "v3": Mode(("--cpu=x86-64-v3",)),
    "checked": Mode(("--checks=on",)),
    "static": Mode(("--static",)),
    **{name: Mode((f"--target={platform.triple}",), platform)
       for name, platform in PLATFORMS.items() if platform != LINUX},
}

MODES = {"debug": Mode(), "release": _released(Mode()),
         "small-release": Mode(("-opt=release-small",)),
         "debuggable-release": Mode(("-opt=release-with-debug-info",)), **_OTHERS,
         **{f"{name}-release": _released(mode) for name, mode in _OTHERS.items()}}


def modes_of(platform: Platform) -> tuple[Mode, Mode]:
    """Its debug and its release mode."""
    debug = Mode((f"--target={platform.triple}",), platform)
    return debug, _released(debug)
