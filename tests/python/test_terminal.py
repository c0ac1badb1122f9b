"""What the command does only at a terminal."""

import os
import pty
import select
import subprocess
import time
from pathlib import Path

import pytest

FRAME = b"3 8 -8 -8 -8 8 8 -8 -8\n"
DECODE = ["timeout", "120", "spc-hdl", "decode", "spec.toml", "-"]


@pytest.fixture
def terminal(tmp_path, monkeypatch):
    """The screen's end of a terminal, and the program's."""
    monkeypatch.chdir(tmp_path)
    Path("spec.toml").write_text("code.lengths = [3, 3]")
    ends = pty.openpty()
    yield ends
    for end in ends:
        os.close(end)


def shown(screen):
    return os.read(screen, 1 << 16) if select.select([screen], [], [], 0.05)[0] else b""


def test_binary_output_is_refused(terminal):
    screen, line = terminal
    words = [*DECODE, "--output-format", "bytes"]
    done = subprocess.run(words, input=FRAME, stdout=line, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, shown(screen)) == (2, b"")
    assert b"standard output is a terminal" in done.stderr


def test_a_long_run_shows_its_progress(terminal):
    screen, line = terminal
    with subprocess.Popen(
        DECODE,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=line,
        bufsize=0,
        env={**os.environ, "TERM": "xterm"},
    ) as decoder:
        text, deadline = b"", time.monotonic() + 60
        while b"frames read" not in text:
            assert time.monotonic() < deadline, text
            decoder.stdin.write(FRAME)
            assert decoder.stdout.readline() == b"1011\n"
            text += shown(screen)
        decoder.stdin.close()
        assert decoder.wait() == 0
