"""A whole scanner made of models, with no simulator."""

from collections.abc import Iterable, Sequence
from itertools import repeat

from numpy.typing import ArrayLike

from ..analog.board import positive
from ..block import Block, Column
from ..camera_link import FrameGrabber, Pack, Rgb48, Unpack
from ..errors import InputError
from ..finding import FindingLog
from ..vsp3200 import Assumptions, Board, Chip, PinChecker
from ..vsp3200.layout import CONFIG, Config
from .capture import Capture
from .ccd import LinearCcd, Sensor
from .programmer import Programmer
from .timing import TimingGenerator


class Scanner:
    """CCD, chip, capture, Camera Link and frame grabber, run by the programmer and the timing.

    `write` and `scan` are what `calibrate` needs. `findings` collects every rule that is broken
    on the way. ADCCK is a sixth of `clock_hz`.
    """

    def __init__(
        self,
        sensor: Sensor | None = None,
        *,
        seed: int = 0,
        part: str = "vsp3200",
        assumptions: Assumptions | str = "default",
        board: Board | None = None,
        clock_hz: float = 36e6,
        line_clamp: bool = False,
    ) -> None:
        assumed, row_ns = Assumptions.of(assumptions), 1e9 / positive("clock_hz", clock_hz)
        self._ccd = LinearCcd(sensor, seed=seed)
        self._programmer = Programmer(assumptions=assumed)
        self._timing = TimingGenerator(
            assumptions=assumed,
            pixels=self._ccd.sensor.pixels,
            dummy_pixels=self._ccd.sensor.dummy_pixels,
            black_pixels=self._ccd.sensor.black_pixels,
            gap_pixels=max(12, assumed.adc_latency + 3),
        )
        self._chip = Chip(part=part, assumptions=assumed, board=board, row_ns=row_ns)
        self._checker = PinChecker(part=part, assumptions=assumed, board=board, row_ns=row_ns)
        self._capture = Capture(part=part, assumptions=assumed)
        self._rgb48, self._pack, self._unpack = Rgb48(), Pack(), Unpack()
        self._grabber = FrameGrabber(words_per_pixel=3)
        self._idle = assumed.idle_pins | dict.fromkeys(("sd", "ps", "oe_n", "b_in", "host_oe"), 0)
        self._line_clamp = line_clamp
        self._cfg = CONFIG.power_on
        self._broken_off = False
        self.findings = FindingLog()

    def write(self, address: int, value: int) -> None:
        """Write a register through the serial port."""
        host = self._programmer.step(self._programmer.request(address, value))
        pins = host.select("sclk", "sd", "wrt", "rd", "ps", "oe_n", b_in="b_out", host_oe="b_oe")
        self._run(pins | {"run": 0, "one_channel": 0, "line_clamp": 0, "rst": 0})
        if address == CONFIG.address:
            self._cfg = value & (1 << CONFIG.width) - 1

    def scan(self, light: float, lines: int = 1) -> Column:
        """The (lines, pixels, 3) codes for an even page of reflectance `light`."""
        return self._scan(repeat(light), lines)

    def scan_picture(self, rows: Sequence[ArrayLike] | Column) -> Column:
        """The codes for a page, each of whose `rows` is (pixels, 3) reflectances from 0 to 1."""
        return self._scan(rows, len(rows))

    def _scan(self, rows: Iterable[ArrayLike], lines: int) -> Column:
        one_channel = Config.from_word(self._cfg).one_channel
        frame = self._timing.request(lines, one_channel=one_channel, line_clamp=self._line_clamp)
        if self._broken_off:
            raise InputError("an earlier scan broke off in mid-line; make a new Scanner")
        self._ccd.show(rows)
        self._broken_off = True
        for line in frame:
            for block in line.split():
                self._run(block | self._idle)
        self._broken_off = False
        return self._grabber.frames.popleft()

    def _run(self, inputs: Block) -> None:
        clocks = self._timing.step(inputs)
        pins = inputs | clocks | self._ccd.step(clocks)
        self.findings.extend(self._checker.check(pins))
        data = self._chip.step(pins)["b_out"]
        pixels = self._capture.step(clocks | {"data": data, "cfg": self._cfg, "rst": 0})
        words = self._rgb48.step(pixels | {"rst": 0})
        words = words.select("tap1", "dval", lval="lval_out", fval="fval_out")
        link = self._pack.step(words | {"spare": 0, "rst": 0}).select(rxout="txin")
        self.findings.extend(self._grabber.check(self._unpack.step(link | {"rst": 0})))
