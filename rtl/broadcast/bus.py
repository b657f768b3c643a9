"""The pixel bus that joins the broadcast cores, and the registers that carry it."""

from collections.abc import Iterable, Sequence

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Member, Out

from ..core import Core

TIMING = ("blank_n", "sync_n", "sync_t", "field", "frame_start")
"""The one-bit signals of the bus. A reset leaves `sync_n` high and the rest low."""

YCBCR = ("y", "cb", "cr")


def bus_inputs(components: Sequence[str], timing: Sequence[str] = TIMING) -> dict[str, Member]:
    """The ports on which a core takes the bus."""
    return {f"in_{name}": In(8 if name in components else 1) for name in (*components, *timing)}


def bus_outputs(components: Sequence[str], timing: Sequence[str] = TIMING) -> dict[str, Member]:
    """The ports on which a core gives the bus."""
    return {name: Out(8 if name in components else 1) for name in (*components, *timing)}


def ports(core: Core, names: Iterable[str], prefix: str = "") -> Value:
    """Some ports of `core` as one value, with the first lowest."""
    return Cat(getattr(core, prefix + name) for name in names)


def delayed(
    m: Module, value: Value, clocks: int = 1, *, name: str, idle: int | None = None
) -> Value:
    """`value`, so many clocks later. The registers have a reset only if they are given `idle`."""
    for stage in range(1, clocks + 1):
        register = Signal(
            value.shape(), init=idle or 0, reset_less=idle is None, name=f"{name}_{stage}"
        )
        m.d.sync += register.eq(value)
        value = register
    return value


def delayed_timing(m: Module, timing: Value, clocks: int = 1) -> Value:
    """As `delayed`, for the first few or all of `TIMING`, in that order."""
    return delayed(m, timing, clocks, name="timing", idle=1 << TIMING.index("sync_n"))


def run_phase(m: Module, blank_n: Value, bits: int) -> Value:
    """The low bits of the number of clocks for which `blank_n` has been high before this one."""
    phase = Signal(bits)
    m.d.sync += phase.eq(Mux(blank_n, phase + 1, 0))
    return phase


def drive_bus(m: Module, core: Core, names: Sequence[str], pixel: Value, timing: Value) -> None:
    """The output registers of `core`, whose components `names` are 0 in blanking."""
    m.d.comb += [
        ports(core, names).eq(delayed(m, Mux(timing[0], pixel, 0), name="pixel", idle=0)),
        ports(core, TIMING[: len(timing)]).eq(delayed_timing(m, timing)),
    ]
