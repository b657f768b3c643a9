"""The clock rate that each core must reach."""

from frontporch.rtl.channel_link.constraints import CLOCK_RATIOS
from frontporch.rtl.channel_link.end import LinkEnd
from frontporch.rtl.channel_link.wire import STAGES
from frontporch.rtl.core import Core

DEFAULT_MHZ = {"ice40": 80.0, "ecp5": 148.5}
"""For DAC and sync logic, and whatever is not listed: the THS8134's top rate, and 1080p60's."""

CORE_MHZ = {"cdk3404": {"ecp5": 180.0}}
"""The exceptions, by core and family."""

LINK_MHZ = {
    "7x": {"ice40": 40.0, "ecp5": 40.0},
    "ddr": {"ice40": 40.0, "ecp5": 85.0},
    "serdes": {"ice40": 40.0, "ecp5": 85.0},
}
"""The word rate of whatever has a link, by stage. These are 280 and 595 Mb/s a lane."""


def link_stage(core: Core) -> str | None:
    """The I/O stage of a link end, or of a system that has a link inside; otherwise None."""
    if isinstance(core, LinkEnd):
        return core.stage
    return next((stage for stage in ("7x", "ddr") if core.domains == STAGES[stage]), None)


def usual_target_mhz(core: Core, fpga: str) -> float:
    """The rate of pixels or words that `core` must reach on the family `fpga`."""
    if stage := link_stage(core):
        return LINK_MHZ[stage][fpga]
    return (DEFAULT_MHZ | CORE_MHZ.get(core.name, {}))[fpga]


def clock_ratio(core: Core, clock: str) -> float:
    """The periods of `clock`, a port or a clock made inside `core`, in one pixel or word."""
    return (CLOCK_RATIOS if link_stage(core) else core.clock_ports()).get(clock, 1)
