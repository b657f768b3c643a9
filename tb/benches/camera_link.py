"""Camera Link Base in every format: packing and unpacking alone, and a picture over the link."""

import numpy as np
from numpy.typing import ArrayLike

from frontporch.models.block import Block, Column
from frontporch.models.camera_link import (
    PIXEL_FORMATS,
    CameraLinkPackModel,
    CameraLinkRgb48Model,
    CameraLinkUnpackModel,
    FrameGrabber,
    frame_words,
)
from frontporch.models.channel_link import ChannelLinkRxModel, ChannelLinkTxModel
from frontporch.models.channel_link.aligner import LOCK_WORDS
from frontporch.models.stream import EdgeDetector
from frontporch.rtl.camera_link import CameraLinkPack, CameraLinkRgb48, CameraLinkUnpack
from frontporch.rtl.channel_link import ChannelLinkRx, ChannelLinkTx

from ..bench.bench import Bench, Cover
from ..bench.rig import Rig
from ..bench.stimulus import pulses, random_bits, random_inputs
from ..compare.frames import FrameKeeper
from ..results.output import Output

_SOURCE = "Camera Link, Base configuration"
PIXEL_FORMAT = Cover("camera_link.pixel_format", tuple(PIXEL_FORMATS), _SOURCE)
FLAGS = Cover("camera_link.fval_lval_dval", tuple(f"{n:03b}" for n in range(8)), _SOURCE)

_WIDTH, _HEIGHT = 48, 24
_NOISE_CYCLES = 600


def run(rig: Rig) -> None:
    picture = rig.picture(_WIDTH, _HEIGHT)
    sent = {
        name: _in_format(rig, picture, name) for name in (["rgb24"] if rig.short else PIXEL_FORMATS)
    }
    words = [_pack(rig, name, values) for name, values in sent.items()]
    if not rig.short:
        words = np.split(_cross_link(rig, np.concatenate(words)), np.cumsum([*map(len, words)]))
    for (name, values), received in zip(sent.items(), words, strict=False):
        _unpack(rig, name, received, values)

    core, rng = CameraLinkRgb48(), rig.random("rgb48")
    noise = Block.join(random_inputs(rng, core, 4 * _NOISE_CYCLES, reset_every=40))
    rig.compare_block(
        core, CameraLinkRgb48Model(), noise | {"valid": pulses(rng, len(noise), every=6)}
    )


def _in_format(rig: Rig, picture: Column, name: str) -> Column:
    """The picture, or its green with noise in any bits below the eighth."""
    if name == "rgb24":
        return picture
    extra = PIXEL_FORMATS[name].bits - 8
    if not extra:
        return picture[..., 1]
    noise = random_bits(rig.random(name), extra, _HEIGHT, _WIDTH)
    return picture[..., 1].astype(np.uint16) << extra | noise


def _pack(rig: Rig, name: str, values: Column) -> Column:
    """The words that the core makes of a frame."""
    core, frame = CameraLinkPack(pixel_format=name), Block.join(frame_words(values, name))
    noise = Block.join(
        random_inputs(rig.random(f"pack {name}"), core, _NOISE_CYCLES, reset_every=50)
    )
    rig.cover(FLAGS, 4 * noise["fval"] + 2 * noise["lval"] + noise["dval"])
    stimulus = Block.join([frame, noise])
    seen = rig.compare_block(
        core, CameraLinkPackModel(pixel_format=name), stimulus, label=f"{core.name}, {name}"
    )
    return seen["txin"][: len(frame)]


def _cross_link(rig: Rig, words: Column) -> Column:
    """The words as they come out of the serializer and the deserializer."""
    tx, rx, idle = ChannelLinkTx(), ChannelLinkRx(), 2 * LOCK_WORDS
    txin = np.pad(words, idle)
    inputs: dict[str, ArrayLike] = {
        "txin": txin,
        "rst": 0,
        "bit_rst": np.zeros((len(txin), tx.slots), np.uint8),
    }
    wires = rig.compare_block(tx, ChannelLinkTxModel(), Block(inputs | {"pwrdn_n": 1}))
    inputs = {"rxin": wires["txout"].ravel(), "rxclk_in": wires["txclk_out"].ravel(), "bit_rst": 0}
    seen = rig.compare_block(rx, ChannelLinkRxModel(), Block(inputs | {"pwrdn_n": 1}))
    delivered = seen["rxout"][EdgeDetector()(seen["rxclk_out"])[0] & (seen["locked"] != 0)]
    return delivered[idle - (LOCK_WORDS - 1) :]


def _unpack(rig: Rig, name: str, words: Column, values: Column) -> None:
    core, rng = CameraLinkUnpack(pixel_format=name), rig.random(f"unpack {name}")
    noise = random_inputs(rng, core, _NOISE_CYCLES, reset_every=50)
    stimulus = Block.join([Block({"rxout": words, "rst": 0}), *noise])
    seen = rig.compare_block(
        core, CameraLinkUnpackModel(pixel_format=name), stimulus, label=f"{core.name}, {name}"
    )
    grabber = FrameGrabber(name)
    grabber.feed(seen.cut(0, len(words)))
    colour = name == "rgb24"
    keeper = FrameKeeper(
        rig.run,
        rig.output if colour else Output(None),
        values if colour else np.dstack([values] * 3),
        bits=PIXEL_FORMATS[name].bits,
    )
    for frame in grabber.frames:
        keeper.add(frame if colour else np.dstack([frame] * 3))
    rig.report([*grabber.finish(), *keeper.finish(1)])
    rig.cover(PIXEL_FORMAT, name)


BENCH = Bench(summary=__doc__, run=run, covers=(PIXEL_FORMAT, FLAGS))
