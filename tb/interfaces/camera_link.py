"""Camera Link's Base configuration: as lanes, as the 28-bit word, or as ports with flags."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.camera_link import PIXEL_FORMATS, CameraLinkUnpackModel, FrameGrabber
from frontporch.models.camera_link.frames import UNFINISHED_FRAME
from frontporch.models.channel_link import layout, wire
from frontporch.models.channel_link.layout import DVAL, FVAL, LVAL, SLOTS
from frontporch.models.display.pin_history import commonest
from frontporch.models.display.receiver import MAX_FIELD_CYCLES
from frontporch.models.display.rules import NO_FRAME, UNSTABLE_FRAME
from frontporch.models.errors import InputError
from frontporch.models.finding import Finding

from .interface import CLOCKING, Interface, single_bits
from .link import LinkReceiver, fit_link, is_serial, slots_reversed
from .receiver import Picture, Receiver, Reception, Setup
from .rows import TICK
from .sync_times import Edges
from .unknown import UnknownBus
from .watchdog import Timeouts

WORD_BITS = 28

_PORTS = layout.PORT_A + layout.PORT_B + layout.PORT_C
_FLAGS = {"fval": FVAL, "lval": LVAL, "dval": DVAL}
_COLOUR = "rgb24"
_ONE_TAP = {8: "8x1", 10: "10x1", 12: "12x1", 14: "14x1", 16: "16x1", 24: _COLOUR}
"""The formats that are found unstated, by the bits of ports A to C that they fill."""
_FEWEST_LINES = 8
_MOST_EMPTY_FRAMES = 3


class GrabberReceiver(Receiver):
    """Takes `data`: the 28 bits of TxIN, or ports A to C with `fval`, `lval` and perhaps `dval`.

    Like a real grabber it begins at the first word with FVAL low. If `one_size`, every frame must
    have the size of the first.
    """

    def __init__(self, setup: Setup, *, words_per_pixel: int = 1, one_size: bool = True) -> None:
        super().__init__(setup)
        self._one_size = one_size
        self._bits = setup.widths["data"]
        self._format = setup.pixel_map or (
            "" if self._bits == WORD_BITS else _format_for(self._bits)
        )
        self._is_guessed = not self._format
        # Until the format is known, all three ports are kept.
        self._unpacker = CameraLinkUnpackModel(pixel_format=self._format or _COLOUR)
        self._grabber = FrameGrabber(self._format or _COLOUR, words_per_pixel=words_per_pixel)
        self._unknown, self._flags = UnknownBus("data"), Edges(_FLAGS)
        self._skipped, self._is_armed = 0, False
        self._frames = self._frame_cycle = 0
        self._shape: tuple[int, ...] | None = None

    @property
    def frames(self) -> int:
        return self._frames

    def stalled(self, timeouts: Timeouts) -> str | None:
        if self._rows - self._frame_cycle > min(MAX_FIELD_CYCLES, timeouts.quiet_rows):
            return f"no frame has ended in {self._rows - self._frame_cycle} words"
        if not self._frames and len(self._flags["fval"]) > 2 * _MOST_EMPTY_FRAMES:
            return "the frames are empty"
        return None

    def _word(self, block: Block) -> Column:
        if self._bits == WORD_BITS:
            return block["data"]
        word = wire.move_bits(block["data"], _PORTS).astype(np.uint32)
        for flag, place in _FLAGS.items():
            word |= (block[flag].astype(np.uint32) if flag in block else np.uint32(1)) << place
        return word

    def _take(self, block: Block) -> None:
        self._log.extend(self._unknown(block))
        word = self._word(block)
        if self._frames < 2:
            flags = {flag: (word >> place & 1).astype(np.uint8) for flag, place in _FLAGS.items()}
            self._flags.watch(Block(flags), block[TICK])
        if not self._is_armed:
            idle = np.flatnonzero(word >> FVAL & 1 == 0)
            self._is_armed, first = len(idle) > 0, int(idle[0]) if len(idle) else len(word)
            self._skipped, word = self._skipped + first, word[first:]
        if len(word):
            self._grabber.feed(self._unpacker.step(Block({"rxout": word, "rst": 0})))
        while self._grabber.frames:
            self._show(self._grabber.frames.popleft())

    def _show(self, pixels: Column) -> None:
        self._shape = self._shape or pixels.shape
        if self._one_size and pixels.shape != self._shape:
            ours, first = (f"{shape[1]}x{shape[0]}" for shape in (pixels.shape, self._shape))
            message = f"frame {self._frames} is {ours}, and the first is {first}"
            self._log.add(
                UNSTABLE_FRAME.broken(message, measured=ours, expected=first, source=None)
            )
        if self._is_guessed:
            pixels = self._as_guessed(pixels)
        self._frames, self._frame_cycle = self._frames + 1, self._rows
        self.setup.on_picture(Picture(pixels=pixels, bits=(PIXEL_FORMATS[self._format].bits,) * 3))

    def _as_guessed(self, ports: Column) -> Column:
        """The format that gives the expected picture, or else the narrowest that loses no bit."""
        values = ports.astype(np.uint32) @ np.array([1, 1 << 8, 1 << 16], np.uint32)
        used, expected = int(values.max()).bit_length(), self.setup.expected
        if not self._format:
            self._format = _format_for(used)
            if expected is not None and expected.shape == ports.shape:
                fitting = [
                    name
                    for bits, name in _ONE_TAP.items()
                    if bits >= used
                    and (
                        ports == expected
                        if bits > 16
                        else (values >> bits - 8)[..., None] == expected
                    ).all()
                ]
                is_grey = (expected == expected[..., :1]).all()
                self._format = next(iter(fitting), self._format if is_grey else _COLOUR)
        if self._format == _COLOUR:
            return ports
        bits = PIXEL_FORMATS[self._format].bits
        if used > bits and not self._notes:
            self._notes.append(
                f"frame {self._frames} uses {used} bits, more than {self._format} has"
            )
        return (values & (1 << bits) - 1).astype(np.uint8 if bits == 8 else np.uint16)

    def _conclude(self, seen: Reception) -> None:
        for finding in self._grabber.finish():
            if finding.cycle is not None:  # The unpacker has one register.
                finding = replace(finding, cycle=max(finding.cycle + self._skipped - 1, 0))
            if finding.rule != UNFINISHED_FRAME.name:
                seen.findings.append(finding)
            elif self._frames or not any(f.severity == "error" for f in seen.findings):
                # A run stops wherever it has enough, so this is a fault only of the first frame.
                seen.findings.append(replace(finding, severity="note") if self._frames else finding)
        if not self._shape:
            if not any(f.rule != UNFINISHED_FRAME.name for f in seen.findings):
                seen.findings.append(self._no_frame())
            return
        seen.measurements = {"width": self._shape[1], "height": self._shape[0]}
        if self.setup.pixel_map:
            seen.notes.append(f"map {self._format}, as stated")
        else:
            how = "the bits in use" if self._is_guessed else "the width of data"
            seen.assumptions.append(f"map {self._format}, going by {how} (--map overrides that)")
            seen.assumed.add("pixel_map")
        for rate, flag in (("line_hz", "lval"), ("frame_hz", "fval")):
            periods = np.diff(self._flags.to_level(flag, 0))
            if len(periods) and self.setup.ticks_per_s:
                seen.rates[rate] = self.setup.ticks_per_s / float(np.median(periods))

    def _no_frame(self) -> Finding:
        cause = "the run is shorter than a frame"
        if still := [flag for flag in ("fval", "lval") if len(self._flags[flag]) < 2]:
            cause = f"{still[0].upper()} makes no pulse, or is on another bit"
        message = f"no whole frame was seen in {self._rows} words"
        return NO_FRAME.broken(message, measured=0, expected=1, cause=cause)


def _format_for(bits: int) -> str:
    return next(name for most, name in _ONE_TAP.items() if bits <= most)


class _LaneWordReceiver(Receiver):
    """Takes a link's `words`, and finds which end of a lane's word is sent first."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.inner = GrabberReceiver(self._inner_setup(widths={"data": WORD_BITS}))
        self._readings = {top_first: Edges(("fval", "lval")) for top_first in (True, False)}
        self._is_top_first = False

    def stalled(self, timeouts: Timeouts) -> str | None:
        if self._held and self._rows > timeouts.quiet_rows:
            return f"no frame has ended in {self._rows} words"
        return super().stalled(timeouts)

    def _txin(self, words: Column, top_first: bool) -> Column:
        return wire.lanes_to_word(
            wire.move_bits(words, slots_reversed(4)) if top_first else words, WORD_BITS
        )

    def _is_ready(self, block: Block) -> bool:
        if is_serial(self.setup.widths):
            return True
        for top_first, edges in self._readings.items():
            word = self._txin(block["words"], top_first)
            flags = {flag: (word >> _FLAGS[flag] & 1).astype(np.uint8) for flag in ("fval", "lval")}
            edges.watch(Block(flags), self._rows - len(block))
        self._is_top_first = max(self._readings, key=lambda order: _merit(self._readings[order]))
        best = self._readings[self._is_top_first]
        return best.are_noise or (len(best["fval"]) > 1 and len(best["lval"]) > 2 * _FEWEST_LINES)

    def _take(self, block: Block) -> None:
        super()._take(block.select(TICK) | {"data": self._txin(block["words"], self._is_top_first)})

    def _conclude(self, seen: Reception) -> None:
        if not is_serial(self.setup.widths):
            order = "top" if self._is_top_first else "low"
            seen.notes.append(f"lane words with the {order} bit first")


def _merit(flags: Edges) -> tuple[int, int]:
    """From the wrong end the flags are pixels: no longer than a line, and busier than FVAL."""
    widths = flags.pulses("lval", 1)[1]
    is_steady = len(widths) > 0 and np.mean(widths == commonest(widths)) > 0.75
    return commonest(widths) if is_steady else 0, -len(flags["fval"])


def _receiver(setup: Setup) -> Receiver:
    if setup.mode:
        raise InputError("Camera Link has no video modes; leave out --mode")
    return (
        LinkReceiver(setup, _LaneWordReceiver)
        if "lanes" in setup.widths
        else GrabberReceiver(setup)
    )


def _fit(widths: Mapping[str, int]) -> dict[str, Sequence[int]]:
    if "lanes" in widths:
        return fit_link(widths) | dict.fromkeys(("data", *_FLAGS), ())
    if "data" not in widths:
        return {}
    flags = {} if widths["data"] == WORD_BITS else single_bits("fval", "lval")
    return flags | {"lanes": (), "lane_clock": ()}


CAMERA_LINK = Interface(
    name="camera-link",
    roles={
        "lanes": (4, WORD_BITS),
        "lane_clock": (1, SLOTS),
        **single_bits(*CLOCKING),
        "data": (*range(1, len(_PORTS) + 1), WORD_BITS),
        **single_bits(*_FLAGS),
    },
    needs=(("lanes",), ("data",)),
    is_named=lambda roles, words: (
        bool({"lanes", "data"} & roles)
        and bool({"fval", "lval"} & roles or {"cl", "xclk", "txin", "camera"} & words)
    ),
    fit=_fit,
    maps=tuple(PIXEL_FORMATS),
    receiver=_receiver,
)
