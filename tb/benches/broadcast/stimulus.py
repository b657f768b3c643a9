"""Seeded stimulus for each broadcast core alone."""

from collections.abc import Iterator

import numpy as np

from frontporch.models.block import Block, Column, Model
from frontporch.models.broadcast import Format
from frontporch.rtl.core import Core

from ...bench.rig import Rig
from ...bench.stimulus import pulses, random_bits, random_inputs, runs

XY = {
    (0, 0): (0x80, 0x9D),
    (0, 1): (0xAB, 0xB6),
    (1, 0): (0xC7, 0xDA),
    (1, 1): (0xEC, 0xF1),
}
"""BT.656's SAV and EAV, by F and V."""

_PREAMBLE = (0xFF, 0x00, 0x00)
_CORNERS = np.array([0, 0, 0, 1, 15, 16, 17, 127, 128, 235, 236, 240, 241, 254, 255, 255], np.uint8)


def codes(rng: np.random.Generator, cycles: int, corners: Column | None = None) -> Column:
    """Random 8-bit codes. Where `corners` is set, they are those at the ends of the ranges."""
    corners = random_bits(rng, 2, cycles) == 0 if corners is None else corners
    return np.where(corners, _CORNERS[random_bits(rng, 4, cycles)], random_bits(rng, 8, cycles))


def mostly_high(rng: np.random.Generator, cycles: int, *, mean: float) -> Column:
    """A bit that is high for three quarters of the time, in runs of any length."""
    return (runs(rng, 2, cycles, mean=mean) != 0).astype(np.uint8)


def compare_on_a_random_bus(rig: Rig, core: Core, model: Model) -> None:
    """Run a core of the pixel bus alone: random pixels, lines of any length, and resets."""
    label = " ".join([core.name, *(f"{name}={value}" for name, value in core.parameters.items())])
    rng, cycles = rig.random(label), 8000 if rig.short else 16_000

    def stimulus() -> Iterator[Block]:
        for block in random_inputs(rng, core, cycles, reset_every=150):
            corners = random_bits(rng, 2, len(block)) == 0
            components = [port.name for port in core.ports() if port.is_input and port.width == 8]
            pixel = {name: codes(rng, len(block), corners) for name in components}
            yield block | pixel | {"in_blank_n": mostly_high(rng, len(block), mean=4)}

    rig.compare(core, model, stimulus(), cycles=cycles, label=label)


def rough_encoder_inputs(rng: np.random.Generator, video: Format) -> Block:
    """Random pixels and blanking down into the picture, then restarts and resets anywhere."""
    line = 2 * video.line_clocks
    restarts = np.cumsum([40, 33 * line, 1, 2, 3, 4, line - 2, line - 1, line, line + 1])
    calm, rough = restarts[-1] + line, 12 * line
    start, rst = np.zeros((2, calm + rough), np.uint8)
    rst[0] = start[restarts] = 1
    start[calm:] = pulses(rng, rough, every=line // 2, longest=2)
    rst[calm:] = pulses(rng, rough, every=line)
    pixel = {f"in_{name}": codes(rng, len(rst)) for name in ("y", "cb", "cr")}
    shown = mostly_high(rng, len(rst), mean=6)
    return Block(pixel | {"in_blank_n": shown, "in_frame_start": start, "rst": rst})


def rough_stream(rng: np.random.Generator, video: Format) -> Block:
    """What a BT.656 decoder may meet: every XY, lines of the wrong length, gaps and resets."""
    line = 2 * video.line_clocks
    words: list[Column] = []

    def send(xy: int, length: int, preamble: tuple[int, ...] = _PREAMBLE) -> None:
        filler = rng.integers(1, 255, length - 4, np.uint8)
        words.append(np.concatenate([np.array([*preamble, xy], np.uint8), filler]))

    def eav(field: int, length: int) -> None:
        send(XY[field, int(rng.integers(2))][1], length)

    # Lock, then a line of each awkward length, with time after it for the pulses to show the line.
    edges = (line // 2, line, 4 * line)
    for number, length in enumerate(edge + slip for edge in edges for slip in (-1, 0, 1)):
        field = number % 2
        for f, clocks in ((1 - field, 8), (field, length), (field, 3 * line), (1 - field, 8)):
            eav(f, clocks)
    eav(1, 4 * line + 1)
    # A source that jitters down through a field's picture, then one that stops just above it.
    for field, past_the_top in ((1, 4), (0, -3)):
        eav(1 - field, line)
        for _ in range(video.picture_lines[field] - video.field_lines[field] + past_the_top):
            eav(field, line + int(rng.choice([-9, -2, -1, 0, 0, 1, 2, 3])))
    eav(0, 8 * line)

    for xy in rng.permutation(256):
        send(int(xy), int(rng.integers(4, 16)))
    for bit in range(24):
        send(XY[0, 0][1] ^ 1, 6, tuple((0xFF0000 ^ 1 << bit).to_bytes(3)))
    words.append(np.array([*_PREAMBLE, *_PREAMBLE, XY[1, 0][1]], np.uint8))
    every_xy = sum(map(len, words))
    for _ in range(300):
        flips = [0, 0, 1 << int(rng.integers(8)), 3 << int(rng.integers(7))]
        send(XY[int(rng.integers(2)), 0][1] ^ int(rng.choice(flips)), int(rng.integers(4, 24)))

    data = np.concatenate(words)
    rst = np.zeros(len(data), np.uint8)
    rst[every_xy:] = pulses(rng, len(data) - every_xy, every=40, longest=2)
    return Block({"data": data, "rst": rst})
