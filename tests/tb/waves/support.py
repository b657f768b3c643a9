"""Opens a wave file as `check` does, and gives its rows as lists."""

import numpy as np

from frontporch.models.block import Block
from frontporch.tb.interfaces.capture import Deadline
from frontporch.tb.interfaces.choice import choose_pins
from frontporch.tb.interfaces.rows import TICK
from frontporch.tb.project.options import Options
from frontporch.tb.results.result import Run
from frontporch.tb.waves.source import WaveSource

SAMPLES = [(1, 1, 0), (1, 1, 0), (0, 1, 5), (0, 1, 5), (0, 1, 5), (1, 0, 12), *[(1, 0, 12)] * 2]
"""hsync, vsync and a red of four bits."""
CHANGES = [0, 2, 5, 7]
"""The first of them, those that change, and the last."""


def saved(folder, content, name="a.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def source_of(path, **options):
    return WaveSource(path, Options(**options), Run(name="check"), Deadline(60, None))


def pins_of(source, pins):
    return choose_pins(source.outputs, source.find, None, pins, only_outputs=False)


def read(path, **pins):
    """The capture, and all its rows as one block."""
    source = source_of(path, pins=pins)
    with source.open(pins_of(source, pins)) as capture:
        return capture, Block.join(capture.blocks)


def assert_samples(block, ticks=CHANGES):
    """`block` is `SAMPLES`, with its changes at `ticks`."""
    assert block[TICK].tolist() == list(ticks) and not block.unknown
    found = np.stack([block["hsync"], block["vsync"], block["r"]], 1)
    assert found.tolist() == [list(SAMPLES[row]) for row in CHANGES]


def bits(value, between=","):
    return between.join(f"{value:04b}")


def vcd(head="$timescale 1ns $end", names=("hsync", "vsync", "r [3:0]"), step=10, start=0):
    """`SAMPLES` as a VCD that ends with a time at which nothing changes."""
    lines = [head, "$scope module tb $end"]
    for width, code, name in zip((1, 1, 4), '!"#', names, strict=True):
        lines.append(f"$var wire {width} {code} {name} $end")
    lines += ["$upscope $end", "$enddefinitions $end"]
    for row in CHANGES[:-1]:
        h, v, r = SAMPLES[row]
        lines += [f"#{start + row * step}", f"{h}!", f'{v}"', f"b{r:b} #"]
    return "\n".join([*lines, f"#{start + CHANGES[-1] * step}", ""])
