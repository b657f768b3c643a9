"""The THS8134 at its pins, for cocotb."""

from collections.abc import Mapping
from typing import ClassVar

from frontporch.models.analog import SyncSeparator
from frontporch.models.block import Block, Column
from frontporch.models.broadcast import Format, find_format
from frontporch.models.broadcast.colour import LUMA_WEIGHTS
from frontporch.models.broadcast.monitor import monitor_rgb, usual_matrix
from frontporch.models.errors import InputError, one_of
from frontporch.models.pin_timing import BoardDelays
from frontporch.models.ths8134 import THS8134_TIMING, Ths8134Board, Ths8134Checker, Ths8134Model
from frontporch.models.ths8134.data import INPUT_MODES
from frontporch.models.video import Mode

from ..interfaces.monitor import Monitor
from ..interfaces.receiver import Setup
from ..parts.bus import PinBus, Signal, checked_bus
from ..parts.dac import DacPart, check_options
from ..parts.feed import as_mode
from ..parts.screen import PartScreen

_PORTS = ("gy", "bpb", "rpr")


class Ths8134Bus(PinBus):
    """The chip's inputs. Tie those that the board ties, as in `m1=0`."""

    required = (*_PORTS, "sync_n", "sync_t", "blank_n", "m1", "m2")
    widths: ClassVar[Mapping[str, range]] = dict.fromkeys(_PORTS, range(8, 9))


class Ths8134(DacPart):
    """A THS8134 of `revision` on `board`, with the board's `delays` in front of its pins.

    The chip follows M1 and M2 alone. It receives the RGB pictures of a monitor that has only the
    three voltages, and is set for `input_mode`, `sync_on_all` and `matrix` (by default BT.709 with
    tri-level sync or from 720 lines up). They come up to 65536 pixels late, or with `finish`. For a
    signal that is no raster, pass `picture=False`.
    """

    data_pins = _PORTS
    control_pins = ("sync_n", "sync_t", "blank_n", "m2")

    def __init__(
        self,
        bus: Ths8134Bus,
        clock: Signal,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        revision: str = "none",
        board: Ths8134Board | None = None,
        delays: BoardDelays | None = None,
        mode: Mode | Format | str | None = None,
        picture: bool = True,
        input_mode: str = "gbr",
        sync_on_all: bool = False,
        matrix: str | None = None,
    ) -> None:
        checked_bus(bus, Ths8134Bus)
        board = Ths8134Board() if board is None else board
        check_options(board, Ths8134Board, picture=picture, mode=mode)
        self._input = INPUT_MODES[one_of("input mode", input_mode, INPUT_MODES)]
        self._matrix = matrix and one_of("colour matrix", matrix, LUMA_WEIGHTS)
        expect, stride = None if mode is None else _raster_of(mode), self._input.clocks_per_pixel
        centred = input_mode != "gbr" and (sync_on_all or revision == "B")

        def monitor(setup: Setup) -> Monitor:
            separator = SyncSeparator(
                pins=board.dac.pins,
                mode=expect,
                chroma_blanking=128 * centred,
                clocks_per_pixel=stride,
            )
            return Monitor(setup, separator)

        self._is_tri_level = False
        screen = PartScreen(expect, self._show, monitor, clocks_per_pixel=stride, is_analog=True)
        super().__init__(
            bus,
            clock,
            reset,
            reset_active_level,
            board=board,
            model=Ths8134Model(revision=revision),
            checker=Ths8134Checker(),
            timing=THS8134_TIMING,
            delays=delays,
            screen=screen if picture else None,
        )

    def _cable(self, pins: Block, volts: Block) -> Block:
        self._is_tri_level |= bool((pins["sync_t"] > pins["sync_n"] | pins["rst"]).any())
        return volts | pins.select("sync_n")

    def _reads(self, pin: str, pins: Block) -> Column:
        shown = super()._reads(pin, pins) & (pins["sync_n"] != 0)
        if pin == "gy" or (pin == "rpr" and self._input.clocks_per_pixel == 1):
            return shown
        return shown & (pins["m1"] == 0)

    def _has_sync_current(self) -> bool:
        return True

    def _show(self, codes: Column) -> None:
        matrix = self._matrix or usual_matrix(tri_level=self._is_tri_level, height=len(codes))
        self._recv(monitor_rgb(codes[..., [1, 2, 0]], self._input, matrix))


def _raster_of(mode: Mode | Format | str) -> Mode:
    """A broadcast format's raster, where the picture lies as its sync puts it; or any other."""
    if isinstance(mode, Format):
        return mode.mode
    try:
        return find_format(mode if isinstance(mode, str) else as_mode(mode)).mode
    except InputError:
        return as_mode(mode)
