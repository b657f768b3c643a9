"""A whole scanner made of models, with no simulator."""

from collections.abc import Iterable, Sequence
from itertools import repeat

from numpy.typing import ArrayLike

from ..block import Block, Column
from ..camera_link import FrameGrabber
from ..errors import InputError, positive
from ..finding import Finding
from ..vsp3200 import Assumptions, Vsp3200Board, Vsp3200Checker, Vsp3200Chip
from ..vsp3200.layout import CONFIG, field
from .ccd import LinearCcd, Sensor
from .system import ScannerSystemModel

_IDLE = dict.fromkeys(("rst", "bit_rst", "start", "address", "value", "run", "line_clamp"), 0)


def line_geometry(sensor: Sensor, assumptions: Assumptions | str) -> dict[str, int]:
    """The timing generator's parameters for `sensor`."""
    return {
        "pixels": sensor.pixels,
        "dummy_pixels": sensor.dummy_pixels,
        "black_pixels": sensor.black_pixels,
        "gap_pixels": max(12, Assumptions.of(assumptions).adc_latency + 3),
    }


class Scanner:
    """CCD, chip, capture, Camera Link and frame grabber, run by the programmer and the timing.

    `write` and `scan` are what `calibrate` needs. ADCCK is a sixth of `clock_hz`.
    """

    def __init__(
        self,
        sensor: Sensor | None = None,
        *,
        seed: int = 0,
        part: str = "vsp3200",
        assumptions: Assumptions | str = "default",
        board: Vsp3200Board | None = None,
        clock_hz: float = 36e6,
        line_clamp: bool = False,
    ) -> None:
        assumed, row_ns = Assumptions.of(assumptions), 1e9 / positive("clock_hz", clock_hz)
        self._ccd = LinearCcd(sensor, seed=seed)
        self._chip = Vsp3200Chip(part=part, assumptions=assumed, board=board, row_ns=row_ns)
        self._checker = Vsp3200Checker(part=part, assumptions=assumed, board=board, row_ns=row_ns)
        self._fpga = ScannerSystemModel(
            part=part, assumptions=assumed, **line_geometry(self._ccd.sensor, assumed)
        )
        self._grabber = FrameGrabber(words_per_pixel=3)
        self._tied = dict.fromkeys(("ps", "oe_n", "b_in", "host_oe"), 0)
        self._tied["rd"] = assumed.idle_pins["rd"]
        self._line_clamp = line_clamp
        self._one_channel = self._broken_off = False

    @property
    def findings(self) -> list[Finding]:
        """Every rule that has been broken so far, at the chip's pins or on the link."""
        return self._checker.finish() + self._grabber.finish()

    def write(self, address: int, value: int) -> None:
        """Write a register through the serial port."""
        request = self._fpga.programmer.request(address, value)
        self._run([Block(_IDLE | request.select("start", "address", value="data").columns)])
        if address == CONFIG.address:
            self._one_channel = bool(field(value, "one_channel"))

    def scan(self, light: float, lines: int = 1) -> Column:
        """The (lines, pixels, 3) codes for an even page of reflectance `light`."""
        return self._scan(repeat(light), lines)

    def scan_picture(self, rows: Sequence[ArrayLike] | Column) -> Column:
        """The codes for a page, each of whose `rows` is (pixels, 3) reflectances from 0 to 1."""
        return self._scan(rows, len(rows))

    def _scan(self, rows: Iterable[ArrayLike], lines: int) -> Column:
        frame = self._fpga.timing.request(
            lines, one_channel=self._one_channel, line_clamp=self._line_clamp
        )
        if self._broken_off:
            raise InputError("an earlier scan broke off in mid-line; make a new Scanner")
        self._ccd.show(rows)
        self._broken_off = True
        self._run(Block(_IDLE | block.columns) for block in frame)
        self._broken_off = False
        return self._grabber.frames.popleft()

    def _run(self, requests: Iterable[Block]) -> None:
        for request in requests:
            self._watch(self._predict(request)[1])

    def _predict(self, request: Block) -> tuple[Block, Block]:
        """The FPGA's inputs with the chip's data pins among them, and its outputs."""
        pins = self._fpga.drive(request)
        data = self._chip.step(pins | self._ccd.step(pins) | self._tied)["b_out"]
        inputs = request | {"data": data}
        return inputs, self._fpga.receive(inputs | pins)

    def _watch(self, outputs: Block) -> None:
        self._checker.feed(outputs | self._tied)
        self._grabber.feed(outputs)
