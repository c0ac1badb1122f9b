"""What the scripts that test generated RTL share."""

import os
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path

TOPS = ["decoder", "encoder", "receiver", "transmitter"]


@dataclass
class Result:
    """How a tool ended. `status` is None if it ran out of time."""

    status: int | None
    output: str


def run(command: list[str], folder: Path, seconds: float | None = None) -> Result:
    """Runs a tool. One with a time limit may be fed nonsense, so its memory is limited too."""
    if seconds is not None:
        command = ["sh", "-c", 'ulimit -v 4000000; exec "$@"', "sh", *command]
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        process_group=0,
    ) as tool:
        try:
            output = tool.communicate(timeout=seconds)[0]
            return Result(tool.returncode, output)
        except subprocess.TimeoutExpired:
            return Result(None, "out of time")
        finally:
            if tool.poll() is None:
                os.killpg(tool.pid, signal.SIGTERM)


def verilog_files(folder: Path, under: str) -> list[str]:
    """The .v files in `folder`/`under`, relative to `folder`."""
    return sorted(str(path.relative_to(folder)) for path in (folder / under).glob("*.v"))


def write_short_vectors(folder: Path, count: int) -> None:
    """Copies the last frames of `folder`/core/vectors to `folder`/short, or a receiver's first."""
    (folder / "short").mkdir()
    for path in folder.glob("core/vectors/*.hex"):
        frames = path.read_text().split("// frame ")[1:]
        # A frame may report the faults of its whole packet, so the cut follows a tlast.
        start = max(0, len(frames) - count)
        while start > 0 and "no tlast" in frames[start - 1]:
            start -= 1
        kept = frames[: 2 * count] if path.name.startswith("receiver") else frames[start:]
        text = "".join(f"// frame {frame}" for frame in kept)
        (folder / "short" / path.name).write_text(text)
