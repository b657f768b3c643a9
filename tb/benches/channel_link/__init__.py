"""Each end of the 7:1 link alone, from literal wire vectors to noise; pixel maps and PRBS."""

from typing import Any

import numpy as np

from frontporch.models import channel_link as models
from frontporch.models.block import Block, Column
from frontporch.models.channel_link import wire
from frontporch.models.channel_link.aligner import LOCK_WORDS
from frontporch.models.channel_link.layout import PIXEL_MAPS, SLOTS
from frontporch.rtl import channel_link as cores

from ...bench.bench import Bench, Cover
from ...bench.rig import Rig
from ...bench.stimulus import pulses, random_bits, random_inputs
from ...compare.scoreboard import Scoreboard
from .soak import soak_checker, soak_receiver, wire_inputs
from .vectors import CLOCK, VECTORS

_FIGURE = "DS90CR281/282, Figure 13"
PHASES = Cover("channel_link.lock_phase", tuple(map(str, range(SLOTS))), _FIGURE)
LINKS = Cover("channel_link.link", [f"{w} {s}" for w in VECTORS for s in wire.STAGES], _FIGURE)
EVENTS = Cover(
    "channel_link.event",
    ("transmitter powered down", "receiver powered down", "lock lost", "bad clock word"),
    "DS90CR281/282, Pin Description",
)
MAPS = Cover("channel_link.pixel_map", tuple(PIXEL_MAPS), "Linux, lvds-data-mapping")

_WORDS = 900
_SOAK_WORDS = 60_000
"""Enough for the rare meetings of a phase, a near miss of the clock word and a reset."""
_TX_SLOTS = {"7x": 7, "ddr": 9, "serdes": 7}
"""From a word's row to its first slot on the wire."""
_RX_ROWS = {"7x": 18, "ddr": 5, "serdes": 2}
"""From a word's first slot to the row in which it comes out."""


def run(rig: Rig) -> None:
    links: list[dict[str, Any]] = [{"width": 28, "stage": "7x"}]
    if not rig.short:
        links = [{"width": width, "stage": stage} for width in VECTORS for stage in wire.STAGES]
        links[-2] |= {"invert_lanes": 0b101}
        links[-1] |= {"invert_lanes": 0b010, "invert_clock": True}
    for link in links:
        _transmitter(rig, link)
        _receiver(rig, link)
        if rig.parameters["soak"]:
            soak_receiver(rig, link)
        rig.cover(LINKS, f"{link['width']} {link['stage']}")
    for name in [] if rig.short else PIXEL_MAPS:
        for core, model in (
            (cores.ChannelLinkPack(pixel_map=name), models.ChannelLinkPackModel(pixel_map=name)),
            (
                cores.ChannelLinkUnpack(pixel_map=name),
                models.ChannelLinkUnpackModel(pixel_map=name),
            ),
        ):
            stimulus = random_inputs(rig.random(name), core, 200)
            rig.compare(core, model, stimulus, cycles=200, label=f"{core.name}, {name}")
        rig.cover(MAPS, name)
    for prbs in [] if rig.short else [{"width": 28, "order": 7}, {"width": 21, "order": 31}]:
        _prbs(rig, prbs)
        if rig.parameters["soak"]:
            soak_checker(rig, prbs)


def _vectors(link: dict[str, Any]) -> tuple[Column, Block]:
    """The literal words, and their `lanes` and `clock` with one row a slot."""
    vectors = VECTORS[link["width"]]
    lanes = [
        int("".join(reversed(slot)), 2) for _, rows in vectors for slot in zip(*rows, strict=True)
    ]
    levels = {
        "lanes": np.array(lanes, np.uint8) ^ link.get("invert_lanes", 0),
        "clock": np.array(list(map(int, CLOCK * len(vectors))), np.uint8)
        ^ link.get("invert_clock", 0),
    }
    return np.array([word for word, _ in vectors], np.uint32), Block(levels)


def _compare(rig: Rig, core: Any, model: Any, stimulus: Block) -> Block:
    """Compare `core` with `model`, and return what the core gave."""
    settings = ", ".join(str(value) for value in list(core.parameters.values())[:2])
    return rig.compare_block(core, model, stimulus, label=f"{core.name}, {settings}")


def _check_vectors(rig: Rig, name: str, expected: Block, observed: Block) -> None:
    scoreboard = Scoreboard(f"{name}, wire vectors")
    scoreboard.expect(expected)
    scoreboard.observe(observed.cut(0, len(expected)))
    rig.report(scoreboard.finish())


def _transmitter(rig: Rig, link: dict[str, Any]) -> None:
    core, rng = cores.ChannelLinkTx(**link), rig.random(f"tx {link}")
    words, levels = _vectors(link)
    calm = len(words) + 2
    columns = dict(Block.join(random_inputs(rng, core, _WORDS, reset_every=60)).columns)
    columns["pwrdn_n"] = 1 - pulses(rng, _WORDS, every=60, longest=6)
    for name, column in columns.items():
        column[:calm] = name == "pwrdn_n"
    columns["txin"][: len(words)] = words
    seen = _compare(rig, core, models.ChannelLinkTxModel(**link), Block(columns))

    lanes, clock = seen["txout"], seen["txclk_out"]
    if link["stage"] == "serdes":
        lanes, clock = (
            wire.lanes_to_slots(lanes, link["width"] // SLOTS),
            wire.lanes_to_slots(clock, 1),
        )
    on_wire = Block({"lanes": lanes.ravel(), "clock": clock.ravel()})
    _check_vectors(rig, core.name, levels, on_wire.cut(_TX_SLOTS[link["stage"]]))
    rig.cover(EVENTS, np.where(columns["pwrdn_n"], -1, 0))


def _receiver(rig: Rig, link: dict[str, Any]) -> None:
    core, rng, stage = cores.ChannelLinkRx(**link), rig.random(f"rx {link}"), link["stage"]
    words, levels = _vectors(link)
    lanes = link["width"] // SLOTS
    calm = Block.join([levels] * 4)
    clock, phase_ends = _troubled_clock(rng, _SOAK_WORDS if rig.parameters["soak"] else _WORDS)
    on_wire = Block.join(
        [
            calm,
            Block(
                {
                    "lanes": random_bits(rng, lanes, len(clock)),
                    "clock": clock ^ link.get("invert_clock", 0),
                }
            ),
        ]
    )
    rows_a_word = SLOTS if stage == "7x" else 1
    pins = wire_inputs(link, on_wire)

    disturbances = dict(
        Block.join(random_inputs(rng, core, len(pins), reset_every=150 * rows_a_word)).columns
    )
    disturbances["pwrdn_n"] = 1 - pulses(
        rng, len(pins), every=100 * rows_a_word, longest=3 * rows_a_word
    )
    phase_rows = (len(calm) + phase_ends) * rows_a_word // SLOTS
    for name, column in disturbances.items():
        column[: phase_rows[-1] + 1] = name == "pwrdn_n"
    stimulus = Block(disturbances) | pins
    seen = _compare(rig, core, models.ChannelLinkRxModel(**link), stimulus)

    first = 2 * len(words) * rows_a_word + _RX_ROWS[stage]  # The third time round: it has locked.
    received = Block({name: seen[name][first::rows_a_word] for name in ("rxout", "locked")})
    _check_vectors(rig, core.name, Block({"rxout": words, "locked": 1}), received)
    rig.cover(PHASES, np.where(seen["locked"][phase_rows], phase_ends % SLOTS, -1))
    happened = disturbances["pwrdn_n"] == 0, seen["lock_losses"], seen["bad_clock_words"]
    for event, rows in zip(EVENTS.bins[1:], happened, strict=True):
        if rows.any():
            rig.cover(EVENTS, event)


def _troubled_clock(rng: np.random.Generator, words: int) -> tuple[Column, Column]:
    """A clock lane that visits all seven phases and then misbehaves, and where each visit ends."""
    word = np.array(list(map(int, CLOCK)), np.uint8)
    visit = np.concatenate([word[:1], np.tile(word, 2 * LOCK_WORDS)])
    parts = [visit] * SLOTS
    length = len(visit) * SLOTS
    while length < SLOTS * words:
        slots = int(rng.integers(1, 10 * SLOTS))
        flipped = word ^ (np.arange(SLOTS) == rng.integers(SLOTS))
        faults = random_bits(rng, 1, slots), np.full(slots, rng.integers(2)), word[: slots % SLOTS]
        parts.append((*faults, flipped, flipped, flipped)[rng.integers(6)].astype(np.uint8))
        parts.append(np.tile(word, rng.integers(1, 3 * LOCK_WORDS)))
        length += len(parts[-2]) + len(parts[-1])
    return np.concatenate(parts)[: SLOTS * words], len(visit) * np.arange(1, SLOTS + 1)


def _prbs(rig: Rig, prbs: dict[str, int]) -> None:
    rng = rig.random(f"prbs {prbs}")
    resets = Block({"rst": pulses(rng, _WORDS, every=200)})
    words = _compare(rig, cores.PrbsGenerator(**prbs), models.PrbsGeneratorModel(**prbs), resets)[
        "word"
    ]
    errors = pulses(rng, _WORDS, every=40, longest=10) << rng.integers(0, prbs["width"], _WORDS)
    words = (words ^ errors) * (1 - pulses(rng, _WORDS, every=150, longest=20))
    stimulus = Block({"rst": pulses(rng, _WORDS, every=300), "word": words.astype(np.uint32)})
    _compare(rig, cores.PrbsChecker(**prbs), models.PrbsCheckerModel(**prbs), stimulus)


BENCH = Bench(
    summary=__doc__, run=run, parameters={"soak": False}, covers=(LINKS, PHASES, EVENTS, MAPS)
)
