"""The pins of the VSP3200 and VSP3210, as a design has them."""

from collections.abc import Mapping
from typing import ClassVar

from ..parts.bus import PinBus

_SERIAL = ("sclk", "sd", "wrt")
_CLOCKS = ("ck1", "ck2", "adcck", "clp")
_CCD = ("sh", "rs", "phi")


class Vsp3200Bus(PinBus):
    """What a design has for a VSP3200. Tie the pins that it lacks, as `ps=0, oe_n=0, rd=0`.

    The data pins are `b_in`, which goes into the design, with `b_out` and `b_oe` if it can drive
    them. `b_oe` is one bit, or a bit for each pin. Under Icarus they may be one tri-state `b`.
    `sh`, `rs` and `phi` go to the CCD.
    """

    required = (*_SERIAL, "rd", "ps", "oe_n", *_CLOCKS)
    optional = ("b_in", "b_out", "b_oe", "b", *_CCD)
    widths: ClassVar[Mapping[str, range]] = {
        "b_in": range(10, 17),
        "b_out": range(13, 17),
        "b_oe": range(1, 17),
        "b": range(16, 17),
    }


class Vsp3210Bus(PinBus):
    """What a design has for a VSP3210, named as in `Vsp3200Bus`. The data pins are `b_in`."""

    required = (*_SERIAL, "oe_n", *_CLOCKS, "b_in")
    optional = _CCD
    widths: ClassVar[Mapping[str, range]] = {"b_in": range(8, 9)}


class RegisterBus(PinBus):
    """The register ports of a design that stands for the chip, such as `vsp3200_registers`."""

    required = _SERIAL
    optional = ("rd", "ps", "oe_n", "b_in", "b_out")
    widths: ClassVar[Mapping[str, range]] = {"b_in": range(13, 17), "b_out": range(8, 17)}
