"""The cores joined up: from a picture to the pins of a THS8134."""

import numpy as np
from numpy.typing import ArrayLike

from ..block import Block, Column, Model
from ..errors import InputError, one_of
from ..ths8134.data import INPUT_MODES
from ..video import Mode
from ..video.formats import Format, find_format
from .bt656 import Bt656DecoderModel, Bt656EncoderModel
from .bus import TIMING_IDLE, Pipeline, as_inputs, reset_of
from .chroma import ChromaSubsamplerModel
from .colour import RangeExpanderModel, RgbToYcbcrModel
from .driver import Ths8134DriverModel
from .monitor import monitor_rgb, usual_matrix
from .sync_generator import SyncGeneratorModel, frame_timing


class BroadcastChain:
    """From `rst` to the chip's pins, showing `picture`: 8-bit RGB, shaped (height, width, 3).

    A sync generator reads a frame buffer with one clock of latency. The cores that `input_mode`
    needs follow it. With `bt656`, the video is encoded and decoded on the way.
    """

    def __init__(
        self,
        picture: ArrayLike,
        *,
        mode: str | Mode | Format,
        input_mode: str = "gbr",
        sync_on_all: bool = False,
        bt656: bool = False,
    ) -> None:
        self.format = video = find_format(mode)
        self.matrix = usual_matrix(tri_level=video.tri_level, height=video.height)
        self._input = INPUT_MODES[one_of("input mode", input_mode, INPUT_MODES)]
        self._is_gbr = input_mode == "gbr"
        per_pixel = self._input.clocks_per_pixel
        if bt656 and per_pixel != 2:
            raise InputError(f"BT.656 cannot feed input mode {input_mode}; use ypbpr422-1x8")
        self._picture = np.asarray(picture)
        if self._picture.shape != (video.height, video.width, 3) or self._picture.dtype != np.uint8:
            raise InputError(
                f"the picture is {self._picture.dtype} of shape {self._picture.shape}; "
                f"{video.name} needs uint8 of shape ({video.height}, {video.width}, 3)"
            )
        self._generator = SyncGeneratorModel(mode=video, clocks_per_pixel=per_pixel)
        self._frame_buffer, self._timing = Pipeline(1), Pipeline(1)
        self._cores: list[Model] = []
        if not self._is_gbr:
            self._cores.append(RgbToYcbcrModel(matrix=self.matrix, limited=bt656))
        if self._input.m1:
            self._cores.append(ChromaSubsamplerModel(clocks_per_pixel=per_pixel))
        if bt656:
            self._cores += [
                Bt656EncoderModel(mode=video),
                Bt656DecoderModel(mode=video),
                RangeExpanderModel(),
            ]
        self._driver = Ths8134DriverModel(input_mode=input_mode, sync_on_all=sync_on_all)

    def step(self, block: Block) -> Block:
        """The chip's pins during the cycles of `block`."""
        return self.drive(self.read(block))

    def read(self, block: Block) -> Block:
        """The first half of `step`: `rst`, the generator's outputs, and `r g b` a clock later."""
        reset = reset_of(block)
        raster = self._generator.step(block)
        place = raster["y"].astype(np.intp) * self.format.width + raster["x"]
        pixels = self._picture.reshape(-1, 3).take(place, axis=0)
        colours = self._frame_buffer(dict(zip("rgb", pixels.T, strict=True)), reset)
        return raster | colours | {"rst": reset}

    def drive(self, block: Block) -> Block:
        """The second half of `step`: the chip's pins for what `read` gave."""
        reset = reset_of(block)
        timing = self._timing({name: block[name] for name in TIMING_IDLE}, reset)
        bus = block.select(*"rgb") | timing
        for core in self._cores:
            bus = core.step((bus if "data" in bus else as_inputs(bus)) | {"rst": reset})
        gy, bpb, rpr = ("g", "b", "r") if self._is_gbr else ("y", "cb", "cr")
        bus = bus.select(*TIMING_IDLE, gy=gy, bpb=bpb, rpr=rpr)
        return self._driver.step(as_inputs(bus) | {"rst": reset})

    def to_rgb(self, codes: ArrayLike) -> Column:
        """What a monitor shows for a frame of DAC codes, whose last axis is AGY, ABPb, ARPr."""
        return monitor_rgb(codes, self._input, self.matrix)

    def shown(self) -> Column:
        """Which pixels of the picture are sent: all, but for the end of 625i's last row."""
        frame = frame_timing(self.format)
        live = frame["blank_n"] != 0
        mask = np.zeros(self._picture.shape[:2], bool)
        mask[frame["y"][live], frame["x"][live]] = True
        return mask
