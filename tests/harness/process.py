"""Runs a command and keeps what it printed."""
import os
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "bc"
ENVIRONMENT = {**os.environ, "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree=;mshtml=",
               "WINEPREFIX": str(CACHE / "wine")}
TIMED_OUT = 124


def compiler() -> Path:
    """The bc under test: $BC, or the one in build/."""
    return Path(os.environ.get("BC", ROOT / "build" / "bc")).absolute()


def is_sanitized() -> bool:
    """Whether scripts/sanitize runs the tests."""
    return "UBSAN_OPTIONS" in os.environ


@dataclass(frozen=True)
class Result:
    status: int  # As a shell gives it: 128 plus the number of a fatal signal.
    stdout: bytes
    stderr: bytes

    @property
    def text(self) -> str:
        return (self.stderr + self.stdout).decode(errors="replace")


def execute(command: Sequence[str | Path], folder: Path, seconds: float = 60) -> Result:
    result = _execute_once(command, folder, seconds)
    # Wine runs nothing if it meets a server that is just ending.
    if result.stderr.startswith(b"wine client error:0: recvmsg"):
        return _execute_once(command, folder, seconds)
    return result


def _execute_once(command: Sequence[str | Path], folder: Path, seconds: float) -> Result:
    # Files, not pipes: wine's server would hold a pipe open after the program ends.
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        try:
            status = subprocess.run(command, cwd=folder, env=ENVIRONMENT, timeout=seconds,
                                    stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr,
                                    check=False).returncode
        except subprocess.TimeoutExpired:
            return Result(TIMED_OUT, b"", f"still running after {seconds} s".encode())
        except OSError as error:
            return Result(127, b"", str(error).encode())
        stdout.seek(0)
        stderr.seek(0)
        return Result(status if status >= 0 else 128 - status, stdout.read(), stderr.read())
