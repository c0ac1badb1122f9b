"""A cocotb test of a whole link: a file goes through the encoder, noise and the decoder.

cocotbext-axi drives all four streams, with random pauses, and every beat is compared with the
model's. If the spec has a [link] table, the file also goes through the transmitter and the
receiver, which starts in noise and gets an inverted signal. Run this file to test a spec in Icarus
Verilog. It exits with 1 on a fault.
"""

import argparse
import json
import logging
import os
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from spc_hdl import Spec

PACKET_FRAMES = 4  # with tlast = "packet"


def pauses() -> Iterator[bool]:
    """Stretches of full rate, of stutter and of long stalls."""
    while True:
        chance = random.choice([0.0, 0.0, 0.3, 0.8])
        yield from (random.random() < chance for _ in range(random.randint(1, 60)))


def attach(core: Any) -> list[Any]:
    """A source on a core's input and a sink on its output."""
    ends = []
    for kind, prefix in [(AxiStreamSource, "s_axis"), (AxiStreamSink, "m_axis")]:
        logging.getLogger(f"cocotb.{core._name}.{prefix}").setLevel(logging.WARNING)
        ends.append(kind(AxiStreamBus.from_prefix(core, prefix), core.aclk))
        ends[-1].set_pause_generator(pauses())
    return ends


async def transfer(ends: list[Any], spec: Spec, beats: Any, clocks: int) -> tuple[bytes, Any]:
    """Sends frames of beats through a core. Gives its `tdata`, and each frame's last `tuser`."""
    source, sink = ends
    stream = spec.settings["stream"]
    size = PACKET_FRAMES if stream["tlast"] == "packet" else 1
    packets = [beats[at : at + size] for at in range(0, len(beats), size)]
    tags = [random.getrandbits(stream["id_bits"]) for _ in packets]
    for packet, tag in zip(packets, tags, strict=True):
        source.send_nowait(AxiStreamFrame(packet.tobytes(), tid=tag))
    tdata, tuser = b"", list[int]()
    for packet, tag in zip(packets, tags, strict=True):
        answer = await with_timeout(sink.recv(compact=False), 500 * size * clocks, "ns")
        assert set(answer.tid) <= {tag}, "a packet has the wrong tag"
        tdata += answer.tdata
        tuser.extend(np.reshape(answer.tuser, (len(packet), -1))[:, -1])
    await ClockCycles(sink.clock, clocks)
    assert sink.empty(), "a packet came out twice"
    return tdata, np.array(tuser)


async def start(dut: Any) -> tuple[Any, Spec, Any]:
    """Resets the cores. Gives the job, its spec and the file's payloads."""
    job = json.loads(os.environ["LINK_JOB"])
    spec = Spec.parse(job["spec"])
    bits = np.unpackbits(np.fromfile(job["file"], np.uint8), bitorder="little")
    dut.aresetn.value = 0
    for module in job["modules"]:
        getattr(dut, module).s_axis_tvalid.value = 0
    Clock(dut.aclk, 10, unit="ns").start()
    await ClockCycles(dut.aclk, 3)
    dut.aresetn.value = 1
    return job, spec, np.pad(bits, (0, -bits.size % spec.k)).reshape(-1, spec.k)


def add_noise(job: Any, spec: Spec, signs: Any) -> Any:
    """BPSK in Gaussian noise."""
    sigma = (2 * spec.k / spec.n * 10 ** (job["ebn0"] / 10)) ** -0.5
    return np.random.default_rng(job["seed"]).normal(signs, sigma)


def save(job: Any, payloads: Any) -> None:
    size = Path(job["file"]).stat().st_size
    np.packbits(payloads == 1, bitorder="little")[:size].tofile(job["output"])


@cocotb.test()
async def a_file_crosses_a_noisy_link(dut: Any) -> None:
    job, spec, payloads = await start(dut)
    encoder, decoder = attach(dut.encoder), attach(dut.decoder)

    beats = spec.pack("encoder_in", payloads)
    tdata, tuser = await transfer(encoder, spec, beats, job["clocks"])
    assert tdata == spec.pack("encoder_out", spec.encode(payloads)).tobytes() and not tuser.any()

    # An erasure decoder loses the symbols that the noise would flip.
    signs = 1 - 2 * spec.unpack("encoder_out", tdata)
    samples = add_noise(job, spec, signs)
    flipped = samples * signs < 0
    llrs = spec.quantise(samples) if "llr" in spec.settings else signs * ~flipped

    tdata, tuser = await transfer(decoder, spec, spec.pack("decoder_in", llrs), job["clocks"])
    model = spec.decode(llrs, details=True)
    counts = model.corrections * spec.settings["stream"]["corrections"]
    assert tdata == spec.pack("decoder_out", model.payload).tobytes()
    assert np.array_equal(tuser, 4 * counts + 2 * model.crc_failed)

    received = spec.unpack("decoder_out", tdata)
    save(job, received)
    wrong, flagged = (received != payloads).any(axis=1), tuser & 2 > 0
    crc_bits = int(spec.settings["frame"]["crc"].partition("-")[2] or 0)
    counted = (tuser >> 2).mean() / (spec.k + crc_bits)
    cocotb.log.info(f"{len(wrong)} frames, {wrong.sum()} wrong, {sum(wrong & ~flagged)} unflagged")
    cocotb.log.info(f"Channel error rate: {flipped.mean():.5f} true, {counted:.5f} counted")


async def demodulate(receiver: Any, spec: Spec, llrs: Any, waits: bool) -> None:
    """Gives a beat on every clock. As a demodulator, it ignores `tready` unless it `waits`."""
    lanes, bits = (spec.settings["stream"][key] for key in ["lanes", "lane_bits"])
    receiver.s_axis_tvalid.value = 1
    for beat in llrs.reshape(-1, lanes) % (1 << bits):
        receiver.s_axis_tdata.value = sum(int(llr) << bits * lane for lane, llr in enumerate(beat))
        await RisingEdge(receiver.aclk)
        while waits and not receiver.s_axis_tready.value:
            await RisingEdge(receiver.aclk)
    receiver.s_axis_tvalid.value = 0


async def a_receiver_finds_the_file_on_the_air(dut: Any) -> None:
    job, spec, payloads = await start(dut)
    stream, link = spec.settings["stream"], job["link"]
    source, sink = attach(dut.transmitter)
    for beats in spec.pack("encoder_in", payloads):
        source.send_nowait(beats.tobytes())
    deadline = 500 * link["transmitter"]["frame_latency"]
    frames = [await with_timeout(sink.recv(compact=False), deadline, "ns") for _ in payloads]
    bits = np.unpackbits(np.array([list(f.tdata) for f in frames], np.uint8), bitorder="little")
    lanes = stream["encoder_lanes"]
    symbols = bits.reshape(-1, lanes + -lanes % 8)[:, :lanes].ravel()
    assert np.array_equal(symbols, spec.transmit(payloads))

    # The signal is inverted, and starts in any lane after some noise.
    lead = random.randrange(2 * link["period"])
    size = lead + symbols.size + -(lead + symbols.size) % stream["lanes"]
    # The quantiser takes rows of n.
    signs = np.pad(2.0 * symbols - 1, (lead, size + -size % spec.n - lead - symbols.size))
    rows = spec.quantise(add_noise(job, spec, signs).reshape(-1, spec.n))
    llrs = rows.ravel()[:size].astype(np.int64)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut.receiver, "m_axis"), dut.aclk)
    sink.log.setLevel(logging.WARNING)
    await demodulate(dut.receiver, spec, llrs, waits=not link["line_rate"])
    await ClockCycles(dut.aclk, link["receiver"]["frame_latency"] + 1)

    frames = [sink.recv_nowait(compact=False) for _ in range(sink.count())]
    assert frames, "the receiver found no frame"
    received = spec.unpack("decoder_out", b"".join(frame.tdata for frame in frames))
    assert np.array_equal(received, spec.receive(llrs))
    save(job, received)
    trusted = sum(frame.tuser[-1] & 1 for frame in frames)
    state = "locked" if dut.receiver.locked.value else "not locked"
    cocotb.log.info(f"On the air: {len(payloads)} sent, {len(frames)} taken, {trusted} trusted")
    cocotb.log.info(f"The receiver is {state}")


if json.loads(os.environ.get("LINK_JOB", "{}")).get("link"):
    on_the_air = cocotb.test(a_receiver_finds_the_file_on_the_air)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("spec", type=Path)
    parser.add_argument("file", type=Path, help="the bytes to send")
    parser.add_argument("-o", "--output", type=Path, default=os.devnull, help="for those received")
    parser.add_argument("--ebn0", type=float, default=7.0, help="in dB (default: 7)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rtl", type=Path, help="test the .v files in this folder as they stand")
    args = parser.parse_args()
    try:
        spec, size = Spec.load(args.spec), args.file.stat().st_size
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if size == 0:
        parser.error(f"{args.file} is empty")
    if args.rtl and not any(args.rtl.glob("*.v")):
        parser.error(f"{args.rtl} holds no .v file. Give --rtl the rtl/ of a core")

    with tempfile.TemporaryDirectory() as scratch:
        manifest = json.loads(spec.generate(scratch)["manifest.json"])
        modules = [m for m in ["encoder", "decoder", "transmitter", "receiver"] if m in manifest]
        runner = get_runner("icarus")
        runner.build(
            sources=[
                Path(__file__).with_suffix(".v"),
                *(args.rtl or Path(scratch, "rtl")).glob("*.v"),
                # The models of an ECP5's block RAM, if the spec is for that family.
                *Path(scratch, "tb").glob("*16KD.v"),
            ],
            defines={"SPC_HDL_CHECKS": 1} | {m.upper(): manifest[m]["module"] for m in modules},
            hdl_toplevel="link",
            build_dir=scratch,
        )
        job = {
            "spec": spec.to_toml(),
            "file": str(args.file.resolve()),
            "output": str(args.output.resolve()),
            "ebn0": args.ebn0,
            "seed": args.seed,
            "modules": modules,
            "link": manifest.get("link"),
            "clocks": manifest["latency"] + manifest["interval"] + 60,
        }
        settings = {"LINK_JOB": json.dumps(job)}
        tests, failures = get_results(
            runner.test("link", "link", seed=args.seed, extra_env=settings)
        )
    return 0 if tests > 0 and failures == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
