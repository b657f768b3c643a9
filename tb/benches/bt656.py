"""The BT.656 encoder, decoder and range expander: a picture, XY errors, then a rough stream."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from frontporch.models import broadcast as models
from frontporch.models.block import Block, Column
from frontporch.models.broadcast import CompositeChecker, Format, as_inputs
from frontporch.models.finding import Rule
from frontporch.models.video.formats import find_bt656_format
from frontporch.rtl.broadcast import Bt656Decoder, Bt656Encoder, RangeExpander

from ..bench.bench import Bench, Cover
from ..bench.raster import Screen
from ..bench.rig import Rig
from ..bench.stimulus import resets_at
from ..interfaces.bt656 import Bt656Receiver
from .broadcast.formats import chosen_format, frames_cycles
from .broadcast.stimulus import XY, compare_on_a_random_bus, rough_encoder_inputs, rough_stream

XY_FLAGS = Rule(
    "bt656-xy-flags",
    "A decoder corrects each XY with one wrong bit, and flags each with two.",
    "ITU-R BT.656",
)

_WORDS = [word for pair in XY.values() for word in pair]
LINES = Cover("bt656.lines", ("525", "625"), "ITU-R BT.656")
CODES = Cover("bt656.xy", tuple(f"{word:02X}" for word in _WORDS), LINES.source)
ERRORS = Cover("bt656.xy_error", (*(f"bit {bit}" for bit in range(8)), "two bits"), LINES.source)


def run(rig: Rig) -> None:
    video, chosen = chosen_format(rig, "625i")
    frames, picture = rig.frames(), rig.picture(find_bt656_format(video).width, video.height)
    _encode(rig, video, picture, frames)
    rig.run.measurements |= _decode(rig, video, picture, frames)
    if not chosen and not rig.short:
        other = find_bt656_format("tiny-525i")
        noise = rig.random("picture").integers(0, 256, (other.height, other.width, 3), np.uint8)
        _encode(rig, other, noise, 1, on_frame=lambda _: None)
        _decode(rig, other, noise, 1)
    if not chosen:
        compare_on_a_random_bus(rig, RangeExpander(), models.RangeExpanderModel())


def _source(video: Format, picture: Column, cycles: int) -> Iterator[Block]:
    """The encoder's inputs for `picture`."""
    generator = models.SyncGeneratorModel(mode=video, clocks_per_pixel=2)
    converter = models.RgbToYcbcrModel(matrix="bt601", limited=True)
    subsampler = models.ChromaSubsamplerModel(clocks_per_pixel=2)
    for reset in resets_at(cycles, [0]):
        bus = generator.step(reset)
        bus |= dict(zip("rgb", picture[bus["y"], bus["x"]].T, strict=True))
        for model in (converter, subsampler):
            bus = model.step(as_inputs(bus) | reset)
        yield as_inputs(bus) | reset


def _encode(rig: Rig, video: Format, picture: Column, frames: int, **options: Any) -> None:
    """A receiver judges the stream of the picture, apart from the model."""
    cycles = frames_cycles(video, frames, 2)
    screen = Screen(
        rig, video.mode, frames=frames, make=Bt656Receiver, video=video, row_ticks=0.5, **options
    )
    rough = rough_encoder_inputs(rig.random(f"encoder {video.name}"), video)

    def watch(inputs: Block, outputs: Block) -> None:
        if "in_sync_n" in inputs:
            screen.watch(outputs)

    rig.compare(
        Bt656Encoder(mode=video),
        models.Bt656EncoderModel(mode=video),
        (block for part in (_source(video, picture, cycles), rough.split()) for block in part),
        cycles=cycles + len(rough),
        label=f"bt656_encoder, {video.name}",
        clock_hz=2 * video.pixel_clock_hz,
        watch=watch,
    )
    screen.finish()
    rig.cover(LINES, "525" if video.vsync_line != 1 else "625")


def _decode(rig: Rig, video: Format, picture: Column, frames: int) -> dict[str, int]:
    """A picture with errors in XY, which must not disturb the sync. Returns the flags' counts."""
    rng, cycles = rig.random(f"decoder {video.name}"), frames_cycles(video, frames, 2)
    rough, encoder = rough_stream(rng, video), models.Bt656EncoderModel(mode=video)
    checker = CompositeChecker(mode=video)
    sent, flagged = {"corrected": 0, "error": 0}, {"corrected": 0, "error": 0}

    def stimulus() -> Iterator[Block]:
        count = 0
        for inputs in _source(video, picture, cycles):
            data = encoder.step(inputs)["data"].copy()
            # The flags for the last codes of a block would come out in the next.
            at = np.flatnonzero(data[: -Bt656Decoder.latency] == 0xFF) + 3
            rig.cover(CODES, (data[at, None] == _WORDS).argmax(axis=1))
            # Of eleven codes, eight have each one bit wrong, two are right, and one has two wrong.
            kinds, count = (count - 2 + np.arange(len(at))) % 11, count + len(at)
            twice = rng.choice([3 << bit for bit in range(7)] + [0x81, 0x50, 0x24], len(at))
            data[at] ^= np.select([kinds < 8, kinds == 8], [1 << kinds, twice]).astype(np.uint8)
            rig.cover(ERRORS, kinds)
            sent["corrected"] += int(np.count_nonzero(kinds < 8))
            sent["error"] += int(np.count_nonzero(kinds == 8))
            yield inputs.select("rst") | {"data": data, "whole": 1}
        yield from rough.split()

    def watch(inputs: Block, outputs: Block) -> None:
        if "whole" in inputs:
            checker.feed(outputs)
            for flag in flagged:
                flagged[flag] += int(np.count_nonzero(outputs[flag]))

    rig.compare(
        Bt656Decoder(mode=video),
        models.Bt656DecoderModel(mode=video),
        stimulus(),
        cycles=cycles + len(rough),
        label=f"bt656_decoder, {video.name}",
        clock_hz=2 * video.pixel_clock_hz,
        watch=watch,
    )
    rig.report(checker.finish())
    rig.report(
        XY_FLAGS.broken(
            f"{flag} rose for {flagged[flag]} codes, and should have for {sent[flag]}",
            signal=flag,
            measured=flagged[flag],
            expected=sent[flag],
        )
        for flag in sent
        if flagged[flag] != sent[flag]
    )
    return {"xy_corrected": flagged["corrected"], "xy_flagged": flagged["error"]}


BENCH = Bench(summary=__doc__, run=run, parameters={"tiny": False}, covers=(LINES, CODES, ERRORS))
