"""Stimulus for the broadcast tests."""

import numpy as np

from frontporch.models import Block
from frontporch.models.broadcast import (
    Bt656EncoderModel,
    SyncGeneratorModel,
    as_inputs,
    find_format,
)

TIMING = ("sync_n", "sync_t", "blank_n", "field", "frame_start")


def running(cycles):
    return Block({"rst": np.zeros(int(cycles), np.uint8)})


def raster(mode, frames=1.0, clocks_per_pixel=1):
    """The generator's outputs from the start of its first frame."""
    cycles = frames * find_format(mode).frame_cycles * clocks_per_pixel
    generator = SyncGeneratorModel(mode=mode, clocks_per_pixel=clocks_per_pixel)
    return generator.step(running(cycles + 4)).cut(4)


def stream(mode, frames=1.0, y=0x51, cb=0x5A, cr=0xF0):
    """BT.656 of one colour, red unless told, from the FF of its first EAV."""
    bus = raster(mode, frames + 0.01, 2) | {"y": y, "cb": cb, "cr": cr}
    data = Bt656EncoderModel(mode=mode).step(as_inputs(bus))["data"]
    return data[4:][: int(frames * 2 * find_format(mode).frame_cycles)].copy()


def through(model, **columns):
    """The model's outputs, lined up with its unblanked inputs."""
    idle = dict.fromkeys(TIMING, 0) | {"sync_n": 1, "blank_n": 1}
    block = as_inputs(Block(idle | columns))
    flush = Block({name: np.zeros(model.latency, np.uint8) for name in block.columns})
    return model.step(Block.join([block, flush])).cut(model.latency)


def rules(findings):
    return {finding.rule for finding in findings}
