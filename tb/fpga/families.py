"""The FPGAs that cores are placed on."""

from collections.abc import Mapping
from dataclasses import dataclass

from amaranth import vendor
from amaranth.build import Pins, Platform, Resource

from frontporch.models.errors import one_of


@dataclass(frozen=True, kw_only=True)
class Family:
    """One device of a family, and how its tools are told about it.

    `luts` gives the four-input LUTs in each kind of cell. `clock` and `pin` are lines of the
    constraint file, and `ddr_pins` are package pins that have DDR cells.
    """

    name: str
    device: str
    device_options: tuple[str, ...]
    luts: Mapping[str, int]
    flip_flop_prefix: str
    constraint_format: str
    clock: str
    pin: str
    ddr_pins: tuple[str, ...]
    amaranth_platform: str
    amaranth_part: Mapping[str, str]

    def platform(self, pins: int) -> Platform:
        """An Amaranth platform with this family's I/O cells, and `pins` of them as `lanes`."""
        lanes = Resource("lanes", 0, Pins(" ".join(self.ddr_pins[:pins])))
        attributes = {**self.amaranth_part, "resources": [lanes], "connectors": []}
        return type("Device", (getattr(vendor, self.amaranth_platform),), attributes)()


FAMILIES = {
    "ice40": Family(
        name="ice40",
        device="iCE40 HX8K",
        device_options=("--hx8k", "--package", "ct256"),
        luts={"SB_LUT4": 1},
        flip_flop_prefix="SB_DFF",
        constraint_format="pcf",
        clock="set_frequency {port} {mhz}",
        pin="set_io {port} {pin}",
        ddr_pins=("B1", "C1", "D1", "E2", "F1"),
        amaranth_platform="SiliconBluePlatform",
        amaranth_part={"device": "iCE40HX8K", "package": "CT256"},
    ),
    "ecp5": Family(
        name="ecp5",
        device="ECP5 LFE5U-25F-6",
        device_options=("--25k", "--package", "CABGA381", "--speed", "6"),
        luts={"LUT4": 1, "CCU2C": 2, "TRELLIS_DPR16X4": 6},
        flip_flop_prefix="TRELLIS_FF",
        constraint_format="lpf",
        clock='FREQUENCY PORT "{port}" {mhz} MHZ;',
        pin='LOCATE COMP "{port}" SITE "{pin}";',
        ddr_pins=("C18", "D18", "E16", "F17", "C20"),
        amaranth_platform="LatticePlatform",
        amaranth_part={"device": "LFE5U-25F", "package": "BG381", "speed": "6"},
    ),
}
"""The ECP5 is of the slowest speed grade."""


def family_named(name: str) -> Family:
    """The family `ice40` or `ecp5`."""
    return FAMILIES[one_of("FPGA", name, FAMILIES)]
