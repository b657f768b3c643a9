"""Both boards of a scanner: the FPGA beside the chip, and the frame grabber's receiver."""

from types import MappingProxyType

from amaranth import ClockDomain, DomainRenamer, Module, Signal
from amaranth.lib.wiring import In, Out

from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.vsp3200.assumptions import Assumptions
from frontporch.models.vsp3200.layout import ADDRESS_BITS, COLOURS, CONFIG, DATA_BITS

from ..camera_link import CameraLinkPack, CameraLinkRgb48, CameraLinkUnpack
from ..channel_link import ChannelLinkRx, ChannelLinkTx
from ..core import Core
from ..vsp3200.pins import config_field
from .capture import ScannerCapture
from .programmer import Vsp3200Programmer
from .timing import TIMING_PINS, ScannerTiming


class ScannerSystem(Core):
    """Programmer, timing, capture and both ends of a Camera Link, joined as on two boards.

    It uses the chip's serial port, and keeps a copy of what it writes to the configuration
    register. Tie P/S and OE low, and RD inactive. Write only between scans, and write address 0
    again after a reset, which clears the copy but not the chip. Assert both resets together.

    The parameters are those of scanner_timing and scanner_capture.

    Inputs
        start, address, value
                        A write, as for vsp3200_programmer.
        run, line_clamp As for scanner_timing.
        data            The chip's data pins.
    Outputs
        done, busy      A write has ended; a line is running.
        sclk, sd, wrt, adcck, ck1, ck2, clp
                        The chip's pins.
        sh, rs, phi     The CCD's pins.
        lanes, lane_clock
                        The wires between the boards: 16x1, with three words a pixel.
        locked, tap1, fval, lval, dval
                        What reaches the frame grabber, on the clock that its receiver recovers.
    """

    name = "scanner"
    domains = MappingProxyType({"sync": 1, "bit": SLOTS})
    serial_ports = ("lanes", "lane_clock")
    slots = SLOTS
    latency = "8 clock cycles from the rise of adcck that ends a pixel's last word to its red"

    def __init__(
        self,
        *,
        part: str = "vsp3200",
        assumptions: Assumptions | str = "default",
        adcck_cycles: int = 6,
        pixels: int = 64,
        dummy_pixels: int = 4,
        black_pixels: int = 4,
        gap_pixels: int = 12,
    ) -> None:
        self._programmer = Vsp3200Programmer(assumptions=assumptions)
        self._capture = ScannerCapture(part=part, assumptions=assumptions)
        self._timing = ScannerTiming(
            assumptions=assumptions,
            adcck_cycles=adcck_cycles,
            pixels=pixels,
            dummy_pixels=dummy_pixels,
            black_pixels=black_pixels,
            gap_pixels=gap_pixels,
        )
        super().__init__(
            {
                "start": In(1),
                "address": In(ADDRESS_BITS),
                "value": In(DATA_BITS),
                **dict.fromkeys(("run", "line_clamp"), In(1)),
                "data": In(len(self._capture.data)),
                **dict.fromkeys(("done", "busy", "sclk", "sd", "wrt", *TIMING_PINS), Out(1)),
                "lanes": Out(4),
                **dict.fromkeys(("lane_clock", "locked"), Out(1)),
                "tap1": Out(16),
                **dict.fromkeys(("fval", "lval", "dval"), Out(1)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()

        def join(sink: Core, source: Core, *names: str, **renamed: str) -> None:
            for to, origin in ({name: name for name in names} | renamed).items():
                m.d.comb += getattr(sink, to).eq(getattr(source, origin))

        m.submodules.programmer = programmer = self._programmer
        m.submodules.timing = timing = self._timing
        m.submodules.capture = capture = self._capture
        cfg = Signal(CONFIG.width)
        with m.If(self.start & ~programmer.busy & (self.address == CONFIG.address)):
            m.d.sync += cfg.eq(self.value)
        m.d.comb += [capture.cfg.eq(cfg), timing.one_channel.eq(config_field(cfg, "one_channel"))]
        join(programmer, self, "start", "address", data="value")
        join(self, programmer, "done", "sclk", "sd", "wrt")
        join(timing, self, "run", "line_clamp")
        join(self, timing, "busy", *TIMING_PINS)
        join(capture, timing, "adcck", "ck1", "ck2", "active", "busy")
        join(capture, self, "data")

        m.submodules.rgb48 = rgb48 = CameraLinkRgb48()
        m.submodules.pack = pack = CameraLinkPack()
        m.submodules.tx = tx = ChannelLinkTx()
        join(rgb48, capture, *COLOURS, "valid", "lval", "fval")
        join(pack, rgb48, "tap1", "dval", lval="lval_out", fval="fval_out")
        join(tx, pack, "txin")
        join(self, tx, lanes="txout", lane_clock="txclk_out")

        m.submodules.rx = rx = ChannelLinkRx()
        m.domains.grabber = recovered = ClockDomain(local=True, reset_less=True)
        m.submodules.unpack = unpack = DomainRenamer("grabber")(CameraLinkUnpack())
        m.d.comb += [tx.pwrdn_n.eq(1), rx.pwrdn_n.eq(1), recovered.clk.eq(rx.rxclk_out)]
        join(rx, self, rxin="lanes", rxclk_in="lane_clock")
        join(self, rx, "locked")
        join(unpack, rx, "rxout")
        join(self, unpack, "tap1", "fval", "lval", "dval")
        return m
