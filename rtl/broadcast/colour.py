"""Colour conversion, chroma subsampling and range expansion."""

from collections.abc import Iterator

from amaranth import Cat, Const, Module, Mux, Signal, Value

from frontporch.models.errors import in_range, one_of

from ..core import Core
from .bus import (
    TIMING,
    YCBCR,
    bus_inputs,
    bus_outputs,
    delayed,
    delayed_timing,
    drive_bus,
    ports,
    run_phase,
)

_LUMA_WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722)}
"""Of red and of blue."""

_FRACTION_BITS = 10
_ONE = 1 << _FRACTION_BITS

# BT.601's limited range: black, and the steps that luma and chroma span.
_BLACK, _LUMA_STEPS, _CHROMA_STEPS = 16, 219, 224
_GREY = 128


class RgbToYcbcr(Core):
    """Full-range RGB to YCbCr 4:4:4, by BT.601 or BT.709, within 1 LSB.

    A DAC wants full range, with black at 0. BT.656 wants limited = True: Y from 16 to 235, and Cb
    and Cr from 16 to 240. Either way grey has Cb and Cr at exactly 128.

    Inputs
        in_r, in_g, in_b    The pixel.
        in_sync_n, in_sync_t, in_blank_n, in_field, in_frame_start
                            As from sync_generator.
    Outputs
        y, cb, cr           0 in blanking.
        sync_n, sync_t, blank_n, field, frame_start
                            The inputs, delayed as much as the pixel.
    """

    name = "rgb_to_ycbcr"
    latency = 8

    def __init__(self, *, matrix: str = "bt709", limited: bool = False) -> None:
        self._weights = _LUMA_WEIGHTS[one_of("matrix", matrix, _LUMA_WEIGHTS)]
        self._limited = one_of("value of limited", limited, (False, True))
        super().__init__(bus_inputs(("r", "g", "b")) | bus_outputs(YCBCR))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        kr, kb = self._weights
        black, y_steps, c_steps = (
            (_BLACK, _LUMA_STEPS, _CHROMA_STEPS) if self._limited else (0, 255, 255)
        )
        luma, chroma = _ONE * y_steps / 255, _ONE * c_steps / 255 / 2

        # Working from R - G and B - G saves two products, and keeps grey exact.
        green = delayed(m, self.in_g, 2, name="green")
        red = delayed(m, self.in_r - self.in_g, 2, name="red_less_green")
        blue = delayed(m, self.in_b - self.in_g, 2, name="blue_less_green")
        rows = {
            "y": (black, [(green, luma), (red, luma * kr), (blue, luma * kb)]),
            "cb": (_GREY, [(blue, chroma), (red, -chroma * kr / (1 - kb))]),
            "cr": (_GREY, [(red, chroma), (blue, -chroma * kb / (1 - kr))]),
        }
        sums = [_weighted(m, name, terms, offset * _ONE) for name, (offset, terms) in rows.items()]
        # Only full-range chroma can overflow: pure blue and pure red round up to 256.
        codes = [
            total[:8] if name == "y" or self._limited else Mux(total[8], 255, total[:8])
            for name, total in zip(YCBCR, sums, strict=True)
        ]
        pixel = delayed(m, Cat(codes), 2, name="codes")
        drive_bus(m, self, YCBCR, pixel, _timing(m, self, self.latency - 1))
        return m


class RangeExpander(Core):
    """Limited-range YCbCr, as BT.656 carries it, to the full range that a DAC needs.

    Y from 16 to 235, and Cb and Cr from 16 to 240, become 0 to 255. Codes beyond are clamped.

    Inputs
        in_y, in_cb, in_cr  The pixel.
        in_sync_n, in_sync_t, in_blank_n, in_field, in_frame_start
                            As from sync_generator.
    Outputs
        y, cb, cr           0 in blanking.
        sync_n, sync_t, blank_n, field, frame_start
                            The inputs, delayed as much as the pixel.
    """

    name = "range_expander"
    latency = 6

    def __init__(self) -> None:
        super().__init__(bus_inputs(YCBCR) | bus_outputs(YCBCR))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        codes = []
        for name in YCBCR:
            is_luma = name == "y"
            steps, old, new = (_LUMA_STEPS, _BLACK, 0) if is_luma else (_CHROMA_STEPS, _GREY, _GREY)
            gain = round(_ONE * 255 / steps)
            code = delayed(m, getattr(self, f"in_{name}"), name=f"limited_{name}")
            total = _weighted(m, name, [(code, gain)], new * _ONE - old * gain)
            codes.append(Mux(total[9], 0, Mux(total[8], 255, total[:8])))
        pixel = delayed(m, Cat(codes), name="codes")
        drive_bus(m, self, YCBCR, pixel, _timing(m, self, self.latency - 1))
        return m


class ChromaSubsampler(Core):
    """YCbCr 4:4:4 to 4:2:2, with chroma sited on the even pixels as in BT.601.

    Cb and Cr are filtered by (1, 2, 1) / 4, and held for each pair of pixels. At the ends of a line
    the edge pixel stands in for its missing neighbour.

    Inputs
        in_y, in_cb, in_cr  The pixel, held for clocks_per_pixel clocks.
        in_sync_n, in_sync_t, in_blank_n, in_field, in_frame_start
                            As from sync_generator. The first pair starts as in_blank_n rises.
    Outputs
        y, cb, cr           0 in blanking.
        sync_n, sync_t, blank_n, field, frame_start
                            The inputs, delayed as much as the pixel.
    """

    name = "chroma_subsampler"
    latency = 6

    def __init__(self, *, clocks_per_pixel: int = 1) -> None:
        self._per_pixel = in_range("clocks_per_pixel", clocks_per_pixel, 1, 2)
        super().__init__(bus_inputs(YCBCR) | bus_outputs(YCBCR))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        per_pixel = self._per_pixel
        right = delayed(m, Cat(self.in_cb, self.in_cr), name="right")
        centre = delayed(m, right, per_pixel, name="centre")
        left = delayed(m, centre, per_pixel, name="left")
        right_timing = _timing(m, self, 1)
        timing = delayed_timing(m, delayed_timing(m, right_timing, per_pixel))

        # A clock on, `timing` is the centre's, and the two neighbours have been chosen.
        left = delayed(m, Mux(timing[0], left, centre), name="left_or_edge")
        right = delayed(m, Mux(right_timing[0], right, centre), name="right_or_edge")
        centre = delayed(m, centre, name="middle")
        filtered = Cat(
            (left[lane] + right[lane] + Cat(0, centre[lane]) + 2)[2:10]
            for lane in (slice(0, 8), slice(8, 16))
        )
        held = Signal(16, reset_less=True)
        m.d.sync += held.eq(Mux(run_phase(m, timing[0], per_pixel) == 0, filtered, held))

        chroma = delayed(m, held, 2 - per_pixel, name="chroma")
        luma = delayed(m, self.in_y, self.latency - 1, name="luma")
        drive_bus(m, self, YCBCR, Cat(luma, chroma), delayed_timing(m, timing, 3 - per_pixel))
        return m


def _timing(m: Module, core: Core, clocks: int) -> Value:
    return delayed_timing(m, ports(core, TIMING, "in_"), clocks)


def _weighted(m: Module, name: str, terms: list[tuple[Value, float]], offset: int) -> Value:
    """Three clocks later: (the sum of the products + `offset`) / 1024, rounded, as 10 bits.

    It shifts and adds, three terms a clock: an ECP5's multipliers barely reach 148.5 MHz.
    """
    bits = _FRACTION_BITS + 10
    parts: list[tuple[int, Value]] = [(1, Const((offset + _ONE // 2) % (1 << bits)))]
    for value, weight in terms:
        parts += [(sign, value.shift_left(power)) for sign, power in _digits(round(weight))]
    for stage in range(3):
        groups, parts = [parts[at : at + 3] for at in range(0, len(parts), 3)], []
        for number, ((first_sign, total), *others) in enumerate(groups):
            for sign, value in others:
                total = total + value if sign == first_sign else total - value
            total = total[:bits] if len(total) > bits else total
            parts.append((first_sign, delayed(m, total, name=f"{name}_sum_{stage}_{number}")))
    ((_, total),) = parts
    return total[_FRACTION_BITS:]


def _digits(number: int) -> Iterator[tuple[int, int]]:
    """`number` as the fewest powers of two: each one's sign and exponent."""
    for power in range(number.bit_length() + 1):
        if number & 1:
            sign = 2 - (number & 3)
            number -= sign
            yield sign, power
        number >>= 1
