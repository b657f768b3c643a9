"""The proofs, by name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from frontporch.models.video import Mode, parse_mode
from frontporch.models.video.formats import find_format
from frontporch.rtl.broadcast import SyncGenerator
from frontporch.rtl.channel_link import ChannelLinkRx, ChannelLinkTx
from frontporch.rtl.video import VideoTiming
from frontporch.rtl.vsp3200 import Vsp3200Registers

from .faults import RegistersWithAlias, RxWrongAtOnePhase, RxWrongForOneWord
from .proof import Proof

_SMALL = Mode(h_active=3, h_front=1, h_sync=2, h_back=2, v_active=2, v_front=1, v_sync=1, v_back=1)


def _link_words(width: int) -> Proof:
    link: dict[str, Any] = {"width": width, "stage": "serdes"}
    return Proof(
        claim=f"the receiver returns every {width}-bit word, at any alignment of its frames",
        assumes="11 words since the last reset, power-down, noise or change of alignment",
        harness="link_words",
        parameters={"WIDTH": width},
        cores=[ChannelLinkTx(**link), ChannelLinkRx(**link)],
        fault="a bit is lost at one alignment",
        broken=[ChannelLinkTx(**link), RxWrongAtOnePhase(**link)],
        induction_steps=14,
        search_steps=14,
    )


def _link_7x() -> Proof:
    return Proof(
        claim="the receiver returns every 28-bit word through the 7x stages, from any phase",
        assumes="one bit clock for both ends; 86 bits since the last reset, power-down or noise",
        harness="link_7x",
        probes={"ring": "rx.stage.ring", "word_rst": "rx.stage.word_rst", "run": "rx.words.run"},
        clock="bit_clk",
        cores=[ChannelLinkTx(), ChannelLinkRx()],
        fault="one word in 2**28 is corrupted",
        broken=[ChannelLinkTx(), RxWrongForOneWord()],
        held={"tx_rst": 0, "tx_bit_rst": 0, "tx_pwrdn_n": 1, "rx_pwrdn_n": 1, "noisy": 0},
        induction_steps=56,
        search_steps=102,
    )


def _timing(raster: Mode | str) -> Proof:
    """A standard mode's frame is too long to search, so its cover and its fault are in hsync."""
    mode, small = parse_mode(raster), isinstance(raster, Mode)
    if small:
        fault = "vsync is a line too long"
        wrong = replace(mode, v_sync=mode.v_sync + 1, v_back=mode.v_back - 1)
    else:
        fault = "hsync is a clock too long"
        wrong = replace(mode, h_sync=mode.h_sync + 1, h_back=mode.h_back - 1)
    what = f"a small {'interlaced' if mode.interlaced else 'progressive'} raster"
    timing = mode.timing()
    figures = [f"{axis}_{part}" for axis in "hv" for part in ("active", "front", "sync", "total")]
    return Proof(
        claim=f"hsync and vsync have the widths and periods of {what if small else raster}",
        assumes="nothing",
        harness="timing",
        parameters={
            **{name.upper(): getattr(mode, name) for name in figures},
            **{f"{axis.upper()}_HIGH": timing[f"{axis}_polarity"] == "+" for axis in "hv"},
            "FIELDS": 1 + mode.interlaced,
            "COVER_FRAME": small,
        },
        cores=[VideoTiming(mode=mode)],
        fault=fault,
        broken=[VideoTiming(mode=wrong)],
        held={"rst": 0},
        induction_steps=5,
        search_steps=2 * mode.frame_cycles if small else mode.h_front + mode.h_sync + 3,
    )


def _composite_sync(name: str) -> Proof:
    video = find_format(name)
    figures = (
        *("line_clocks", "lines", "width", "front_clocks", "start_line", "interlaced"),
        *("tri_level", "sync_clocks", "equalizing_clocks", "broad_start", "broad_end"),
        *("vsync_line", "pre_equalizing", "broad_pulses", "post_equalizing"),
    )
    return Proof(
        claim=f"every line sync, equalizing and broad pulse of {name} has its width and place",
        assumes="nothing",
        harness="composite_sync",
        parameters={figure.upper(): getattr(video, figure) for figure in figures},
        probes={"core_x": "dut.x_1", "core_line": "dut.line_1"},
        cores=[SyncGenerator(mode=video)],
        fault="the line sync is too wide",
        broken=[SyncGenerator(mode=replace(video, sync_clocks=video.sync_clocks + 1))],
        held={"rst": 0},
        induction_steps=8,
        search_steps=video.front_clocks + video.sync_clocks + 6,
    )


def _registers() -> Proof:
    return Proof(
        claim="a VSP3200 register changes only when it is written, and then to what is written",
        assumes="the default serial frame and strobes",
        harness="registers",
        probes={"frame": "dut.frame"},
        clock=None,
        cores=[Vsp3200Registers()],
        fault="a write to the reserved address lands in a gain",
        broken=[RegistersWithAlias()],
        induction_steps=4,
        search_steps=32,
    )


PROOFS: dict[str, Callable[[], Proof]] = {
    "link_words_28": partial(_link_words, 28),
    "link_words_21": partial(_link_words, 21),
    "link_7x": _link_7x,
    "timing_vga": partial(_timing, "640x480@60"),
    "timing_1080i": partial(_timing, "1920x1080i@60"),
    "timing_small": partial(_timing, _SMALL),
    "timing_small_interlaced": partial(_timing, replace(_SMALL, interlaced=True)),
    "sync_525i": partial(_composite_sync, "525i"),
    "sync_1080i": partial(_composite_sync, "1080i60"),
    "registers": _registers,
}
