"""Colour bars on a 1024x600 LVDS panel, from an ECP5 with a 25 MHz oscillator.

This builds to a bitstream and closes timing. It has not run on hardware. Check the pins, the bank
voltage, the mode and the pixel map against your board and your panel, and see to the panel's
power and backlight yourself.

    pip install ".[fpga]"
    python panel.py [FOLDER]        writes FOLDER/panel.bit (default: build)
"""

import os
import sys
import sysconfig
from pathlib import Path

from amaranth import ClockDomain, ClockSignal, Elaboratable, Instance, Module, Signal
from amaranth.build import Attrs, Clock, DiffPairs, Pins, Resource
from amaranth.lib import io
from amaranth.lib.cdc import ResetSynchronizer
from amaranth.vendor import LatticePlatform

from frontporch.rtl.channel_link import ChannelLinkPack, ChannelLinkTx
from frontporch.rtl.video import PatternGenerator

MODE = '"1024x600" 50.00 1024 1184 1204 1344 600 612 615 635 -hsync -vsync'


class Board(LatticePlatform):
    device, package, speed = "LFE5U-25F", "BG381", "6"
    connectors = ()
    resources = (
        Resource("oscillator", 0, Pins("G2", dir="i"), Clock(25e6), Attrs(IO_TYPE="LVCMOS33")),
        # Lanes 0 to 3, then the clock. True LVDS outputs need their bank at 2.5 V.
        Resource(
            "panel",
            0,
            DiffPairs("C18 D18 F17 C20 E20", "D17 E17 G18 D19 F19", dir="o"),
            Attrs(IO_TYPE="LVDS"),
        ),
    )


class Panel(Elaboratable):
    def elaborate(self, platform):
        m = Module()
        m.domains.sync = ClockDomain()
        m.domains.ddr = ClockDomain()
        m.submodules.oscillator = oscillator = io.Buffer(
            "i", platform.request("oscillator", dir="-")
        )

        # The VCO runs at 700 MHz: 50 MHz for pixels, and 175 MHz for 350 Mb/s on each lane.
        locked = Signal()
        m.submodules.pll = Instance(
            "EHXPLLL",
            a_ICP_CURRENT="12",
            a_LPF_RESISTOR="8",
            a_MFG_ENABLE_FILTEROPAMP="1",
            a_MFG_GMCREF_SEL="2",
            p_CLKI_DIV=1,
            p_CLKFB_DIV=2,
            p_FEEDBK_PATH="CLKOP",
            p_CLKOP_ENABLE="ENABLED",
            p_CLKOP_DIV=14,
            p_CLKOP_CPHASE=6,
            p_CLKOS_ENABLE="ENABLED",
            p_CLKOS_DIV=4,
            p_CLKOS_CPHASE=6,
            i_RST=0,
            i_STDBY=0,
            i_CLKI=oscillator.i,
            i_CLKFB=ClockSignal("sync"),
            o_CLKOP=ClockSignal("sync"),
            o_CLKOS=ClockSignal("ddr"),
            o_LOCK=locked,
        )
        m.submodules.reset = ResetSynchronizer(~locked)
        m.submodules.ddr_reset = ResetSynchronizer(~locked, domain="ddr")

        m.submodules.pattern = pattern = PatternGenerator(mode=MODE)
        m.submodules.pack = pack = ChannelLinkPack(pixel_map="vesa-24")
        m.submodules.tx = tx = ChannelLinkTx(stage="ddr")
        tx.use_pins(platform.request("panel", dir="-"))
        for name in ("r", "g", "b", "hsync", "vsync", "de"):
            m.d.comb += getattr(pack, name).eq(getattr(pattern, name))
        m.d.comb += [tx.txin.eq(pack.word), tx.pwrdn_n.eq(1)]
        return m


if __name__ == "__main__":
    # Amaranth takes the tools that these variables name: unless you set them, those from PyPI.
    for tool in ("yosys", "nextpnr-ecp5", "ecppack"):
        program = Path(sysconfig.get_path("scripts"), f"yowasp-{tool}")
        os.environ.setdefault(tool.upper().replace("-", "_"), str(program))
    folder = sys.argv[1] if len(sys.argv) > 1 else "build"
    Board().build(Panel(), name="panel", build_dir=folder)
    print(f"wrote {Path(folder, 'panel.bit')}; the timing report is panel.tim")
