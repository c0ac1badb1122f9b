"""The cocotb bench and the example, copied out as a user would copy them."""

import re
import shutil
import sys
from pathlib import Path

import pytest

from spc_hdl import Spec

CHECKOUT = Path(__file__).parents[2]
PACKETS = """
code.lengths = [6, 6, 6]
frame = { crc = "crc-32", payload = 88 }

[stream]
lanes = 12
lane_bits = 8
message_lanes = 32
encoder_lanes = 32
tlast = "packet"
tkeep = true
corrections = true
"""


def figures_of(log):
    """The figures in a log, by the word after each."""
    found = re.findall(r"([\d.]+) (frames|wrong|unflagged|true|counted)\b", log)
    return {word: float(figure) for figure, word in found}


@pytest.fixture
def link(run, random):
    for name in ["link.py", "link.v"]:
        shutil.copy(CHECKOUT / "testbench" / name, name)

    def link(spec, size, *flags, status=0):
        Path("spec.toml").write_text(spec)
        Path("sent").write_bytes(random.bytes(size))
        done = run(
            sys.executable, "link.py", "spec.toml", "sent", "-o", "got", *flags, status=status
        )
        log = done.stdout.decode()
        assert f"FAIL={status}" in log
        return log

    return link


def test_a_file_comes_back_and_the_corrections_give_the_error_rate(link):
    # With 650 errors or so, 10% is three standard deviations of the estimate.
    figures = figures_of(link(PACKETS, 2210, "--ebn0", "7.5"))
    assert Path("got").read_bytes() == Path("sent").read_bytes()
    assert figures["frames"] == 201 and figures["true"] > 0.01
    assert figures["counted"] == pytest.approx(figures["true"], rel=0.1)


def test_every_wrong_frame_is_flagged(link):
    figures = figures_of(link(PACKETS, 11 * 22, "--ebn0", "3"))
    assert 5 < figures["wrong"] < figures["frames"] and figures["unflagged"] == 0


@pytest.mark.parametrize(
    "keys",
    [
        "stream = { lanes = 5, message_lanes = 2, lane_bits = 8, id_bits = 3 }",
        "decoder.input = 'erasure'",
    ],
)
def test_other_cores_mend_most_frames(link, keys):
    figures = figures_of(link(f"code.lengths = [3, 4]\n{keys}", 60, "--ebn0", "4"))
    assert figures["true"] > 0.04 and figures["wrong"] < 0.1 * figures["frames"]


def test_a_receiver_finds_a_file_that_starts_in_noise_and_is_inverted(link):
    spec = "code.lengths = [5, 5, 5]\nframe.crc = 'crc-16'\nstream.lanes = 4\nlink.gap = 3"
    log = link(spec, 60, "--ebn0", "9")
    assert "10 sent, 10 taken, 0 trusted" in log and "The receiver is locked" in log
    assert Path("got").read_bytes() == Path("sent").read_bytes()


def test_a_core_that_ignores_back_pressure_fails(link):
    spec = "name = 'fec'\ncode.lengths = [3, 3]"
    text = Spec.parse(spec).generate("core")["rtl/fec_decoder.v"]
    assert "(m_axis_tready)" in text
    Path("core/rtl/fec_decoder.v").write_text(text.replace("(m_axis_tready)", "(1'b1)"))
    assert "SimTimeoutError" in link(spec, 50, "--rtl", "core/rtl", status=1)


def test_a_missing_file_or_folder_is_named(run):
    Path("spec.toml").write_text("code.lengths = [3, 3]")
    script = [sys.executable, CHECKOUT / "testbench/link.py", "spec.toml"]
    for words in [["absent"], ["spec.toml", "--rtl", "absent"]]:
        assert b"absent" in run(*script, *words, status=2).stderr


def test_the_fading_example_draws_its_plot(run):
    shutil.copy(CHECKOUT / "examples/fading.py", ".")
    Path("spec.toml").write_text("code.lengths = [5, 5, 5]")
    rows = run(sys.executable, "fading.py", "spec.toml", "plot.png").stdout.decode().splitlines()
    # At 8 dB.
    uncoded, fading, gaussian = (float(row.split()[-3]) for row in rows[1:])
    assert uncoded / 10 > fading > 10 * gaussian and fading > 0
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")
