"""The input pins of a CDK3404, or of a DAC like it."""

from frontporch.models.block import Block
from frontporch.models.cdk3404 import Cdk3404Checker

from .composite import CompositeReceiver
from .interface import CLOCKING, COLOUR_BITS, Interface, single_bits
from .receiver import Receiver, Reception, Setup
from .rows import COLOURS
from .vga import Colours, RasterReceiver

DAC_ROLES = {
    **single_bits("hsync", "vsync"),
    **COLOUR_BITS,
    **single_bits("blank_n", "sync_n", *CLOCKING),
}

_TIED = {"sync_n": 0, "blank_n": 1}


def monitor_behind_dac(setup: Setup) -> Receiver:
    """A monitor follows hsync and vsync if they go past the DAC, and otherwise its SYNC."""
    if {"hsync", "vsync"} <= setup.widths.keys() or "sync_n" not in setup.widths:
        return RasterReceiver(setup)
    return CompositeReceiver(setup, either_polarity=False)


class Cdk3404Receiver(Receiver):
    """Checks the use of the chip, and shows its picture. A pin that is not there is tied off."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._checker, self._colours = Cdk3404Checker(), Colours(setup.widths)
        self.inner = monitor_behind_dac(self._inner_setup())

    def _take(self, block: Block) -> None:
        tied = {pin: level for pin, level in _TIED.items() if pin not in block}
        self._checker.feed(block | self._colours(block) | tied)
        super()._take(block)

    def _conclude(self, seen: Reception) -> None:
        seen.findings += self._checker.finish()


CDK3404 = Interface(
    name="cdk3404",
    roles=DAC_ROLES,
    needs=(("hsync", "vsync"), ("sync_n",), ("blank_n",)),
    is_named=lambda roles, _: (
        {"sync_n", "blank_n", *COLOURS} <= roles and not {"sync_t", "field"} & roles
    ),
    receiver=Cdk3404Receiver,
)
