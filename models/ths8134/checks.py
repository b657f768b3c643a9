"""What the THS8134 asks of the logic that drives it."""

import numpy as np

from ..block import Block, Column
from ..finding import Rule
from ..pin_timing import Limit, PinTiming
from ..pin_timing.misuse import MisuseChecker
from ..stream import Delay, Hold
from .data import MAX_CLOCK_HZ
from .model import Phase

VIDEO_BEFORE_M2 = Rule(
    "ths8134-video-before-m2",
    "No video is sent until a fall and a rise of SYNC have latched M2.",
    "THS8134, Terminal Functions (M2)",
)
MODE_CHANGE = Rule(
    "ths8134-mode-change",
    "M1, M2_INT and INS3_INT keep their values once they are set.",
    "THS8134, Table 2 and the programming example",
    "warning",
)
SPLIT_PAIR = Rule(
    "ths8134-split-pair",
    "In 4:2:2, BLANK falls only after a whole pair of pixels.",
    "THS8134, device configuration",
    "warning",
)

_INPUTS, _CLOCK = "THS8134, digital inputs", "THS8134, recommended operating conditions"
THS8134_TIMING = PinTiming(
    chip="THS8134",
    setup=Limit("tS", "set-up before CLK", min_ns=3.0, source=_INPUTS),
    hold=Limit("tH", "hold after CLK", min_ns=0.0, source=_INPUTS),
    high=Limit("tw(CLKH)", "pulse width", min_ns=5.0, source=_CLOCK),
    low=Limit("tw(CLKL)", "pulse width", min_ns=5.0, source=_CLOCK),
    period=Limit("period", "period", min_ns=1e9 / MAX_CLOCK_HZ, source=_CLOCK),
)

_UNSET = 2


class _Setting:
    """A pin or a latch that is 0, 1, or not set since the last reset."""

    def __init__(self) -> None:
        self._held, self._before = Hold(_UNSET), Delay(init=_UNSET)

    def __call__(self, pin: Column, load: Column, reset: Column) -> tuple[Column, Column]:
        """Its value after each edge, and whether the edge changed a value that was set."""
        value = self._held(np.where(reset, np.uint8(_UNSET), pin), load | reset)
        return value, (value ^ self._before(value)) == 1


class Ths8134Checker(MisuseChecker):
    """Finds misuse on the chip's input pins. Call `feed` with each block, then `finish`.

    A reset counts as a power-up, as it does in the model. SYNC's first level is not an edge.
    """

    def __init__(self) -> None:
        super().__init__()
        self._syncs = Delay(init=_UNSET), Delay(init=_UNSET)
        self._settings = {name: _Setting() for name in ("M1", "M2_INT", "INS3_INT")}
        self._shown, self._phase, self._last_phase = Delay(), Phase(), Delay()

    def feed(self, block: Block) -> None:
        """Check the next cycles."""
        reset = self._reset(block)
        last = self._syncs[0](block["sync_n"], reset)
        edge = (last ^ self._syncs[1](last, reset)) == 1
        m1 = self._setting("M1", block["m1"], np.ones_like(reset), reset)
        m2_int = self._setting("M2_INT", block["m2"], edge & (last == 1), reset)
        ins3_int = self._setting("INS3_INT", block["m2"], edge & (last == 0), reset)

        video = self._picture(block, block["gy"] | block["bpb"] | block["rpr"])
        self._flag(
            VIDEO_BEFORE_M2,
            video & (block["sync_n"] != 0) & ((m2_int | ins3_int) >= _UNSET),
            "video is sent before M2 is latched, so the input mode and the levels are undetermined",
            "m2",
            "SYNC has not yet made a whole pulse; it needs one even where M2 is tied",
        )

        shown = block["blank_n"]
        before = self._shown(shown, reset)
        phase = self._last_phase(self._phase(shown, before))
        whole = (phase == 3) | ((phase == 1) & (m2_int != 1))
        self._flag(
            SPLIT_PAIR,
            (before > shown) & (m1 == 1) & ~whole,
            "BLANK falls inside a 4:2:2 pair of pixels",
            "blank_n",
            "the line has an odd width, or BLANK is not in step with the data",
        )
        self._cycle += len(block)

    def _setting(self, name: str, pin: Column, load: Column, reset: Column) -> Column:
        value, changed = self._settings[name](pin, load, reset)
        cause = "M1 is not tied" if name == "M1" else "M2 is not tied, nor SYNC two clocks later"
        self._flag(MODE_CHANGE, changed, f"{name} changes during the run", name.lower(), cause)
        return value
