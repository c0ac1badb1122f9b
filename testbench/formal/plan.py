"""Which properties are proved of which cores. docs/verification.md describes this list.

A case names the cells that its core must contain, so it fails if the generator starts to build that
spec another way. The properties see only a core's ports, except for the cells in design.py's
WATCHERS, `u_output`'s `words_write` and `words_data` (datapath.sv, lag.v), and what a fault changes.
"""

import json
from dataclasses import dataclass

from design import Fault
from solvers import Check, Method


@dataclass(frozen=True)
class Case:
    name: str
    spec: str
    checks: tuple[Check, ...]
    cells: str = ""  # that the core must contain, or the case has lost its point
    role: str = "decoder"
    fault: Fault | None = None  # with one, every check must fail


def spec(lengths: list[int], bits: int | None = 2, **keys: int | str) -> str:
    """A spec in TOML. Without `bits` it is for the erasure channel."""
    tables = {"order": "code", "internal_bits": "llr", "algorithm": "decoder"}
    tables |= {"pipeline": "decoder", "interval": "decoder", "ensemble": "decoder"}
    tables |= {"payload": "frame", "crc": "frame", "iterations": "decoder"}
    tables |= {"marker": "link", "gap": "link", "flywheel": "link"}
    lines = [f"code.lengths = {lengths}"]
    lines.append(f"llr.bits = {bits}" if bits else 'decoder.input = "erasure"')
    lines += [
        f"{tables.get(key, 'stream')}.{key} = {json.dumps(value)}" for key, value in keys.items()
    ]
    return "\n".join(lines)


def always(labels: str) -> tuple[Check, ...]:
    return tuple(Check(label, Method.REACHABILITY) for label in labels.split())


def equal(traffic: str, frames: int) -> tuple[Check, ...]:
    """The bounded proof, and the cover that a whole frame is compared within its depth."""
    return (
        Check("equal", Method.BOUNDED, traffic, frames),
        Check("arrives", Method.COVER, traffic, frames),
    )


STABLE = (Check("stable", Method.Z3_INDUCTION),)
COMPUTES = (Check("computes", Method.ABC_INDUCTION),)
COMPUTES_Z3 = (Check("computes", Method.Z3_INDUCTION),)
SUMS = (Check("sums", Method.ABC_INDUCTION),)
ORDERED = (Check("ordered", Method.REACHABILITY, "marked"),)
ENDED = (Check("ended", Method.REACHABILITY, "marked"),)
COVERS = (Check("flagged", Method.COVER), Check("crowded", Method.COVER, "marked", 20))
PADDED = (Check("padded", Method.PDR),)
HANDSHAKES = STABLE + PADDED + always("framed caused delivers accepts")
FLOW = HANDSHAKES + always("queue")
STREAM = FLOW + ORDERED + COVERS
PACKETS = (
    *STABLE,
    *always("framed caused delivers accepts queue"),
    *ORDERED,
    *ENDED,
    Check("continues", Method.COVER),
    *equal("any", 1),
)

UNROLLED = spec([3], pipeline="shallow")
FOLDED = spec([2, 2], lanes=3, interval=8, pipeline="shallow")
ENCODER = spec([3, 3], lanes=2)
ITERATED = spec([2, 3], 3, internal_bits=4, iterations=2, pipeline="shallow")
ELASTIC = spec([3, 2], lanes=2, pipeline="shallow")
CUTTING_THROUGH = spec([3, 4], lanes=1, pipeline="shallow")
TAKING_TURNS = spec([3, 2], lanes=2, ensemble=2, interval=6, pipeline="shallow")
FOLDED_PACKETS = spec([2, 2], lanes=2, interval=8, pipeline="shallow", tlast="packet")
ENCODER_PACKETS = spec([3, 4], encoder_lanes=9, message_lanes=3, tlast="packet", tkeep=True)
SHORTENED = spec([6], payload=2, lanes=2, interval=3, corrections=True, pipeline="shallow")
CRC_ENCODER = spec([4, 6], payload=2, crc="crc-8", lanes=4, message_lanes=1)
# 19 symbols a frame, which begin in each lane in turn.
RECEIVER = spec([3], encoder_lanes=1, pipeline="shallow", marker="EB90", flywheel=1)
FOLDED_RECEIVER = f"{RECEIVER}\nstream.lanes = 2"
TRANSMITTER = spec([3, 3], lanes=3, message_lanes=1, marker="EB90", gap=2)
MARKER = (Check("marker", Method.PDR),)
GAPLESS = (Check("gapless", Method.REACHABILITY, "steady"),)
LINK = (
    *(Check(label, Method.PDR) for label in ["stable", "held", "padded"]),
    *always("framed fifo"),
    *GAPLESS,
)


def tied(module: str, cell: str, port: str, value: int) -> Fault:
    """Ties a cell's port to a constant, in the first instance where that changes it."""
    net = r"[^;]*?(?=\),?\n)"
    pattern = rf"(core_{cell} [^;]*?\.{port}\()(?!\d+'[bd]{value}\)){net}"
    return Fault(module, pattern, rf"\g<1>{value}")


def seeded(
    name: str, core: str, checks: tuple[Check, ...], fault: Fault, role: str = "decoder"
) -> Case:
    return Case(f"fault-{name}", core, checks, role=role, fault=fault)


ONE_CREDIT_MORE = Fault(
    "decoder_input",
    r"\.FRAMES\((\d+)\),\s+\.FRAME_BITS\((\d+)\)",
    r".FRAMES(\1 + 1), .FRAME_BITS(\2 + 1)",
)
NO_FLAGS = Fault("receiver_input", r"\.push\(sync_start\)", ".push(0)")
NO_MARKER = tied("transmitter_output", "marker_inserter", "MARKER", 0)
NO_PARTIAL_SUM = tied("level1", "variable_units", "subtract", 0)


def unrolled(name: str, core: str, cells: str = "") -> Case:
    return Case(name, core, COMPUTES, cells)


def folded(name: str, core: str, frames: int, cells: str = "") -> Case:
    return Case(name, core, equal("steady", frames), f"reversing_address {cells}")


REGROUPS = always("gearbox") + equal("any", 1)
BUFFERS = always("ring gearbox")

SHORT = [
    Case("stream-unrolled", UNROLLED, COMPUTES_Z3 + STREAM + equal("any", 6)),
    Case("stream-folded", FOLDED, STREAM + BUFFERS + equal("any", 1), "reversing_address gearbox"),
    Case("stream-encoder", ENCODER, STREAM + always("gearbox") + equal("any", 1), role="encoder"),
    Case("packet-folded", FOLDED_PACKETS, PACKETS + always("padded") + COVERS),
    Case(
        "packet-encoder",
        ENCODER_PACKETS,
        STABLE + always("framed kept") + equal("any", 1),
        role="encoder",
    ),
    Case(
        "payload-unrolled",
        spec([11], payload=1, crc="crc-8", corrections=True, pipeline="shallow"),
        (*equal("steady", 1), Check("checked", Method.COVER, "steady")),
        "popcount",
    ),
    Case("payload-folded", SHORTENED, REGROUPS, "zero_inserter preset_count"),
    Case("payload-encoder", CRC_ENCODER, REGROUPS, "accumulator preset_count", role="encoder"),
    Case(
        "link-receiver",
        RECEIVER,
        (*LINK, Check("flagged", Method.COVER, "steady", 3)),
        role="receiver",
    ),
    Case(
        "link-transmitter",
        TRANSMITTER,
        LINK + always("caused") + MARKER + COVERS[:1],
        "fifo",
        "transmitter",
    ),
    unrolled("sc-unrolled", spec([3, 3])),
    unrolled("elias-unrolled", spec([3, 3], algorithm="elias")),
    unrolled("erasure-unrolled", spec([3, 3], None)),
    folded("sc-folded", spec([3, 3], lanes=3), 1),
    folded("elias-folded", spec([3, 3], lanes=3, algorithm="elias"), 1),
    folded("erasure-folded", spec([3, 3], None, lanes=3), 1),
    Case("sc-passes", spec([2, 3], 4, internal_bits=5, iterations=1), SUMS),
    Case("sc-iterations", ITERATED, SUMS),
    Case("sc-elastic", ELASTIC, equal("any", 2), "slot_arbiter"),
    *(unrolled(f"last-pairs-{n}", spec([n], 3), "short_spc") for n in range(2, 9)),
    folded("last-words-5-by-2", spec([5], 3, lanes=2), 1, "weakest_lane weakest_word"),
    seeded("credit", UNROLLED, always("queue") + ORDERED, ONE_CREDIT_MORE),
    seeded("stall", UNROLLED, STABLE, tied("decoder_output", "skid", "tready", 1)),
    seeded(
        "reset", UNROLLED, always("caused"), tied("decoder_output", "read_credit", "aresetn", 1)
    ),
    seeded(
        "lost", UNROLLED, always("delivers"), tied("decoder_output", "read_credit", "stored", 0)
    ),
    seeded("leak", UNROLLED, always("accepts"), tied("decoder_input", "framer", "freed", 0)),
    seeded("ring", FOLDED, always("ring"), tied("input_buffer", "start_gate", "whole", 1)),
    seeded("gearbox", FOLDED, always("gearbox"), tied("decoder_input", "gearbox", "allow", 0)),
    seeded("sum-unrolled", spec([3, 3]), COMPUTES, NO_PARTIAL_SUM),
    seeded("addition", ITERATED, SUMS, tied("iteration2_pass2", "adders", "terms", 0)),
    seeded("packet", FOLDED_PACKETS, ENDED, Fault("framer", r"filling_q \|\| tlast;", "tlast;")),
    seeded("flags", RECEIVER, always("fifo"), NO_FLAGS, "receiver"),
    seeded("marker", TRANSMITTER, MARKER, NO_MARKER, "transmitter"),
    seeded("tlast", UNROLLED, equal("any", 1)[:1], tied("decoder_input", "framer", "tlast", 1)),
]

LONG = [
    unrolled("sc-3-bits", spec([3, 3], 3)),
    unrolled("sc-3-levels", spec([2, 3, 2], 2, internal_bits=3, order="column-major")),
    unrolled("sc-bytes", spec([3, 2], 3, lane_bits=8, pipeline="shallow")),
    unrolled("elias-3-bits", spec([3, 3], 3, algorithm="elias")),
    unrolled("erasure-4-by-3", spec([4, 3], None)),
    folded("sc-serial", spec([3, 3], lanes=1), 2, "weakest_word"),
    *(
        folded(f"last-words-{n}-by-1", spec([n], 3, lanes=1), 1, "weakest_word")
        for n in range(3, 9)
    ),
    folded("last-words-8-by-4", spec([8], 3, lanes=4), 1, "weakest_lane weakest_word"),
    unrolled("last-lanes-9", spec([9], 3), "weakest_lane"),
    *(unrolled(f"last-wide-{n}", spec([n], 5), "short_spc") for n in range(2, 9)),
    folded("sc-iterated", spec([2, 2], 3, lanes=1, iterations=2, pipeline="shallow"), 1, "adders"),
    Case("link-folded", FOLDED_RECEIVER, LINK, role="receiver"),
    Case("stream-elastic", ELASTIC, FLOW + always("ring"), "slot_arbiter"),
    Case("stream-cut-through", CUTTING_THROUGH, FLOW + always("ring"), "cut_through"),
    Case("ring-pages", spec([2, 4], lanes=1), always("ring"), "reversing_address"),
    Case("stream-taking-turns", TAKING_TURNS, HANDSHAKES + always("ring"), "replay_address"),
    Case("shortened-decoder", SHORTENED, HANDSHAKES),
    Case("shortened-encoder", CRC_ENCODER, FLOW, role="encoder"),
    Case("stream-3-by-3", spec([3, 3], pipeline="shallow"), FLOW + COVERS),
    Case(
        "stream-3-by-2",
        spec([3, 2], lanes=3, interval=12),
        STREAM + BUFFERS,
        "reversing_address gearbox",
    ),
    seeded(
        "overtaking",
        CUTTING_THROUGH,
        always("queue"),
        tied("decoder_output", "cut_through", "pauses", 0),
    ),
    seeded(
        "replay", TAKING_TURNS, always("ring"), tied("input_buffer", "replay_address", "in_last", 1)
    ),
    seeded("sum-folded", spec([3, 3], lanes=3), equal("steady", 1)[:1], NO_PARTIAL_SUM),
]
