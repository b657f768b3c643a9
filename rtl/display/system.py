"""Both boards of a display: timing and the link's transmitter, then its receiver and the DAC."""

from types import MappingProxyType

from amaranth import ClockDomain, DomainRenamer, Module, Mux, ResetInserter
from amaranth.lib.wiring import In, Out

from frontporch.models.channel_link.layout import LANES, PIXEL_MAPS, SLOTS
from frontporch.models.errors import one_of
from frontporch.models.video import Mode, parse_mode

from ..cdk3404 import Cdk3404
from ..channel_link import ChannelLinkPack, ChannelLinkRx, ChannelLinkTx, ChannelLinkUnpack
from ..core import Core
from ..video import VideoTiming


class DisplaySystem(Core):
    """Timing, pixel map, 7:1 serializer, deserializer and CDK3404, joined as on two boards.

    The CDK3404 runs on the clock that the receiver recovers, with sync on green. Until the link
    has locked, the syncs are inactive and the picture is blank. Assert both resets together.

    Inputs
        run             Low holds the raster at its start, for instance while the link locks.
        r, g, b         The pixel at x, y.
    Outputs
        x, y            The position that video_timing is at.
        lanes, lane_clock
                        The wires between the boards.
        locked          The receiver's lock.
        hsync, vsync, de, ior, iog, iob
                        What reaches the display. The currents are in LSBs.
    """

    name = "display"
    domains = MappingProxyType({"sync": 1, "bit": SLOTS})
    serial_ports = ("lanes", "lane_clock")
    slots = SLOTS
    latency = 5

    def __init__(self, *, mode: Mode | str = "640x480@60", pixel_map: str = "vesa-24") -> None:
        self._mode = mode = parse_mode(mode)
        self._map = one_of("pixel map", pixel_map, PIXEL_MAPS)
        self._width = PIXEL_MAPS[pixel_map].width
        super().__init__(
            {
                "run": In(1),
                **{name: In(8) for name in "rgb"},
                "x": Out(range(mode.h_total)),
                "y": Out(range(mode.v_total)),
                "lanes": Out(len(LANES[self._width])),
                "lane_clock": Out(1),
                "locked": Out(1),
                "hsync": Out(1, init=mode.h_polarity == "-"),
                "vsync": Out(1, init=mode.v_polarity == "-"),
                "de": Out(1),
                "ior": Out(8),
                "iog": Out(9),
                "iob": Out(8),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.timing = timing = ResetInserter(~self.run)(VideoTiming(mode=self._mode))
        m.submodules.pack = pack = ChannelLinkPack(pixel_map=self._map)
        m.submodules.tx = tx = ChannelLinkTx(width=self._width)
        m.d.comb += [
            *(getattr(self, name).eq(getattr(timing, name)) for name in "xy"),
            *(getattr(pack, name).eq(getattr(self, name)) for name in "rgb"),
            *(getattr(pack, name).eq(getattr(timing, name)) for name in ("hsync", "vsync", "de")),
            tx.txin.eq(pack.word),
            tx.pwrdn_n.eq(1),
            self.lanes.eq(tx.txout),
            self.lane_clock.eq(tx.txclk_out),
        ]

        m.submodules.rx = rx = ChannelLinkRx(width=self._width)
        m.submodules.unpack = unpack = ChannelLinkUnpack(pixel_map=self._map)
        m.domains.dac = recovered = ClockDomain(local=True, reset_less=True)
        m.submodules.dac = dac = DomainRenamer("dac")(Cdk3404())
        hsync = Mux(rx.locked, unpack.hsync, self.hsync.init)
        vsync = Mux(rx.locked, unpack.vsync, self.vsync.init)
        m.d.comb += [
            rx.rxin.eq(self.lanes),
            rx.rxclk_in.eq(self.lane_clock),
            rx.pwrdn_n.eq(1),
            self.locked.eq(rx.locked),
            recovered.clk.eq(rx.rxclk_out),
            unpack.word.eq(rx.rxout),
            *(getattr(dac, name).eq(getattr(unpack, name)) for name in "rgb"),
            dac.blank_n.eq(rx.locked & unpack.de),
            dac.sync_n.eq((hsync == self.hsync.init) == (vsync == self.vsync.init)),
            *(getattr(self, name).eq(getattr(dac, name)) for name in ("ior", "iog", "iob")),
        ]
        m.d.dac += [self.hsync.eq(hsync), self.vsync.eq(vsync), self.de.eq(dac.blank_n)]
        return m
