"""What an AVI InfoFrame means for the picture, and whether it is true of the timing."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from ..block import Column
from ..broadcast.chroma import upsample_chroma
from ..broadcast.colour import ycbcr_to_rgb
from ..finding import Finding
from ..video.mode import Mode
from ..video.mode_table import size_name, standards
from ..wording import listed
from . import rules
from .packets import Avi

_PACKET_NAMES = {
    0x00: "null",
    0x01: "audio clock",
    0x02: "audio sample",
    0x03: "general control",
    0x81: "vendor InfoFrame",
    0x82: "AVI InfoFrame",
    0x83: "product InfoFrame",
    0x84: "audio InfoFrame",
}
_ENCODING_NAMES = {
    "rgb": "RGB",
    "ycbcr422": "YCbCr 4:2:2",
    "ycbcr444": "YCbCr 4:4:4",
    "ycbcr420": "YCbCr 4:2:0",
}
_FIRST_HD_LINES = 720
_SPARE_LINES = dict.fromkeys((8, 9, 12, 13), 1) | dict.fromkeys((23, 24, 27, 28), 2)
"""The VICs whose vertical front porch may be longer by so many lines."""
_RATE_TOLERANCE = 0.1
"""A clock that is only a little off breaks another rule. This one is for 50 Hz named as 60."""


def summary(counts: Mapping[int, int], avi: Avi | None) -> str:
    """The packets that came, and what the AVI InfoFrame says."""
    kinds = [f"{counts[k]} {_PACKET_NAMES.get(k, f'of type 0x{k:02x}')}" for k in sorted(counts)]
    packets = f"packets: {', '.join(kinds) or 'none'}"
    if avi is None:
        return f"{packets}; with no AVI InfoFrame, the pixels are read as RGB"
    return f"{packets}; the AVI InfoFrame says VIC {avi.vic}, {_ENCODING_NAMES[avi.encoding]}"


def matrix_of(avi: Avi, lines: int) -> str:
    """The colour matrix that is stated, or else the usual one for a picture of so many lines."""
    return avi.matrix or ("bt709" if lines >= _FIRST_HD_LINES else "bt601")


def converter(avi: Avi, lines: int) -> Callable[[Column], Column] | None:
    """What makes RGB of lines of lanes 2, 1 and 0; None if they are shown as they are."""
    if avi.encoding not in ("ycbcr422", "ycbcr444"):
        return None

    def convert(lanes: Column) -> Column:
        ycbcr = lanes[..., [1, 2, 0]]
        if avi.encoding == "ycbcr422":  # Lane 2 has Cb and Cr in turn, and lane 0 their low bits.
            pairs = ycbcr[..., : lanes.shape[-2] // 2 * 2, :]
            pairs[..., ::2, 1], pairs[..., ::2, 2] = pairs[..., ::2, 2], pairs[..., 1::2, 2]
            ycbcr = upsample_chroma(ycbcr)
        rgb = ycbcr_to_rgb(ycbcr, matrix=matrix_of(avi, lines), limited=not avi.is_full_ycbcr)
        return np.asarray(rgb * lanes.any(axis=-1, keepdims=True))  # Blanking stays black.

    return convert


def not_honoured(avi: Avi) -> Iterator[str]:
    """What the InfoFrame asks of a sink, and the picture does not show."""
    if avi.encoding == "ycbcr420":
        yield "YCbCr 4:2:0 is not decoded: the picture shows the lanes as if they were RGB"
    if avi.encoding == "rgb" and avi.is_limited_rgb:
        yield "the RGB is of limited range, and is shown as it is sent, with black at 16"
    if avi.repetition > 1:
        yield f"each pixel is sent {avi.repetition} times, and the picture shows every copy"


def judge_vic(vic: int, timing: Mode, judged_by: Mode | None = None) -> Iterator[Finding]:
    """Hold the mode that a VIC names against the one that was measured. 0 names none.

    If the timing has been `judged_by` that very mode, its small faults are not told again.
    """
    if not vic:
        return
    named = next((s.mode for s in standards() if f"vic:{vic}" in s.ids), None)
    if named is None:
        yield rules.VIC.broken(
            f"the AVI InfoFrame has VIC {vic}, which names no mode", measured=vic
        )
        return
    ours, theirs = timing.timing(), named.timing()
    if 0 < timing.v_front - named.v_front <= _SPARE_LINES.get(vic, 0):
        ours["v_front"] = named.v_front
    rate = (timing.pixel_clock_hz or named.pixel_clock_hz) / named.pixel_clock_hz
    if abs(rate - 1) <= _RATE_TOLERANCE:
        del ours["pixel_clock_hz"]
    if not (wrong := [key for key in ours if ours[key] != theirs[key]]):
        return
    sizes = [size_name(m.h_active, m.v_active, m.interlaced) for m in (timing, named)]
    is_another = (
        sizes[0] != sizes[1] or "pixel_clock_hz" in wrong or timing.h_total != named.h_total
    )
    if (
        not is_another
        and judged_by
        and replace(judged_by, pixel_clock_hz=named.pixel_clock_hz) == named
    ):
        return
    figures = listed(f"{key} {ours[key]} for {theirs[key]}" for key in wrong)
    yield rules.VIC.broken(
        f"the AVI InfoFrame has VIC {vic}, which is {named.name}, but the link sends "
        + (sizes[0] if sizes[0] != sizes[1] else figures),
        severity="error" if is_another else "warning",
        measured=vic,
        cause="a sink may go by either; send the VIC of the timing, or 0 if it has none",
    )
