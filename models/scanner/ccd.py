"""A three-colour linear CCD. It stands for no particular part, so every figure is a parameter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..block import Block, Column
from ..errors import InputError, in_range, not_negative
from ..stream import Count, EdgeDetector
from ..vsp3200.analog import INPUTS


@dataclass(frozen=True, kw_only=True)
class Sensor:
    """A kind of CCD under a lamp. `LinearCcd` draws one specimen of it. Noise is given as rms."""

    pixels: int = 64
    """Effective pixels, which see the page."""
    dummy_pixels: int = 4
    """These come first, and carry no charge."""
    black_pixels: int = 4
    """These come next. They are covered, so they carry only the dark signal."""
    reset_level_v: float = 5.0
    """The output with no charge. Light pulls it down."""
    feedthrough_v: float = 0.3
    """How much higher the output is while the reset gate is open."""
    white_v: float = 1.3
    """The signal from white paper in the middle of the line, with `lamp` at 1."""
    lamp: float = 1.0
    """The lamp's brightness."""
    saturation_v: float = 3.6
    """The largest signal."""
    dark_v: float = 0.06
    """The dark offset. Each channel's is from half of this to one and a half times it."""
    dark_spread_v: float = 0.3e-3
    """The fixed difference in dark signal from pixel to pixel, rms."""
    imbalance: float = 0.15
    """Each channel's sensitivity is within this share of the nominal one."""
    falloff: float = 0.25
    """The share of the light that is lost at the ends of the line, along a parabola."""
    non_uniformity: float = 0.02
    """The fixed difference in sensitivity from pixel to pixel, rms."""
    reset_noise_v: float = 2e-3
    """kTC noise: new for each pixel, and common to its reset and video levels."""
    read_noise_v: float = 0.2e-3
    """Amplifier noise: separate on the two levels."""
    electron_v: float = 10e-6
    """The signal from one electron, which sets the shot noise. 0 turns that off."""

    def __post_init__(self) -> None:
        in_range("pixels", self.pixels, 1, 65535)
        in_range("dummy_pixels", self.dummy_pixels, 1, 4095)
        in_range("black_pixels", self.black_pixels, 0, 4095)
        for item in fields(self):
            not_negative(item.name, getattr(self, item.name))
        for name in ("imbalance", "falloff", "non_uniformity"):
            if getattr(self, name) >= 1:
                raise InputError(f"{name} is {getattr(self, name)!r}; use a share below 1")

    @classmethod
    def ideal(cls, **settings: Any) -> Sensor:
        """A sensor with no flaws and no noise, other than those in `settings`."""
        flawless = cls(
            dark_v=0,
            dark_spread_v=0,
            imbalance=0,
            falloff=0,
            non_uniformity=0,
            reset_noise_v=0,
            read_noise_v=0,
            electron_v=0,
        )
        return replace(flawless, **settings)


class LinearCcd:
    """One `sensor`, with its fixed patterns and its noise drawn from `seed`.

    In: `sh`, whose rise starts a line at its first dummy pixel; `rs`, the reset gate, whose rise
    moves on a pixel; and `phi`, high for the video level. Out: `rinp`, `ginp` and `binp` in volts.
    Only the order of the rows matters, not their spacing. Past a line's end the output is empty.
    """

    def __init__(self, sensor: Sensor | None = None, *, seed: int = 0) -> None:
        self.sensor = sensor = sensor or Sensor()
        self._random = random = np.random.default_rng(in_range("seed", seed, 0, (1 << 64) - 1))
        channels = 1 + sensor.imbalance * random.uniform(-1, 1, 3)
        dark_v = sensor.dark_v * random.uniform(0.5, 1.5, 3)
        place = (2 * np.arange(sensor.pixels)[:, None] + 1) / sensor.pixels - 1
        cells = np.maximum(random.normal(1, sensor.non_uniformity, (sensor.pixels, 3)), 0)
        self._white_v = sensor.white_v * channels * cells * (1 - sensor.falloff * place**2)
        covered = (sensor.black_pixels + sensor.pixels, 3)
        self._dark_v = np.maximum(random.normal(dark_v, sensor.dark_spread_v, covered), 0)
        self._coming: Iterator[ArrayLike] = iter(())
        self._sh, self._rs, self._pixel = EdgeDetector(), EdgeDetector(), Count()
        self._levels_v = self._table(*np.zeros((2, 0, 3)))

    def show(self, lines: Iterable[ArrayLike]) -> None:
        """Set what the coming lines see, as in `read_line`. After the last, it is dark."""
        self._coming = iter(lines)

    def read_line(self, light: ArrayLike) -> tuple[Column, Column]:
        """The reset and the video level of each pixel of one line, dummy and black ones included.

        `light` is the page's reflectance, with 1 for white: (pixels, 3), (pixels,) or one number.
        """
        sensor, page = self.sensor, np.asarray(light, float)
        if page.shape not in ((), (sensor.pixels,), (sensor.pixels, 3)):
            raise InputError(f"a line has the shape {page.shape}; use ({sensor.pixels}, 3)")
        if not ((page >= 0) & (page <= 1)).all():
            raise InputError(f"a line has reflectances {page.min()} to {page.max()}; use 0 to 1")
        signal_v = np.pad(self._dark_v, ((sensor.dummy_pixels, 0), (0, 0)))
        page = page[:, None] if page.ndim == 1 else page
        signal_v[-sensor.pixels :] += page * sensor.lamp * self._white_v
        if sensor.electron_v:
            signal_v = self._random.poisson(signal_v / sensor.electron_v) * sensor.electron_v
        signal_v = np.minimum(signal_v, sensor.saturation_v)
        noise = self._random.standard_normal((3, *signal_v.shape))
        reset_v = sensor.reset_level_v + sensor.reset_noise_v * noise[0]
        first_v, second_v = sensor.read_noise_v * noise[1:]
        return reset_v + first_v, reset_v - signal_v + second_v

    def _table(self, reset_v: Column, video_v: Column) -> Column:
        """The output by channel, pixel and phase (reset, video, gate open), and an empty pixel."""
        empty_v = self.sensor.reset_level_v
        levels_v = np.full((3, len(reset_v) + 1, 3), empty_v, float)
        levels_v[:, :-1, 0], levels_v[:, :-1, 1] = reset_v.T, video_v.T
        levels_v[..., 2] += self.sensor.feedthrough_v
        return levels_v

    def step(self, block: Block, /) -> Block:
        """The three outputs during the rows of `block`."""
        new_line = self._sh(block["sh"])[0]
        pixel = self._pixel(self._rs(block["rs"])[0], new_line)
        phase = np.where(block["rs"], 2, block["phi"] != 0)
        output_v = np.empty((3, len(block)))
        for start, stop in pairwise(sorted({0, *np.flatnonzero(new_line).tolist(), len(block)})):
            if new_line[start]:
                self._levels_v = self._table(*self.read_line(next(self._coming, 0.0)))
            place = (
                3 * np.minimum(pixel[start:stop], self._levels_v.shape[1] - 1) + phase[start:stop]
            )
            for levels_v, channel_v in zip(self._levels_v, output_v, strict=True):
                levels_v.take(place, out=channel_v[start:stop], mode="clip")
        return Block(dict(zip(INPUTS, output_v, strict=True)))
