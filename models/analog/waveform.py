"""The voltage at a DAC's outputs between the clock edges."""

from collections.abc import Mapping

import numpy as np

from ..block import Block, Column
from ..errors import InputError, in_range, one_of, positive
from .board import DacBoard
from .dac import CODES, Dac, OutputErrors

_ECHO_EDGE_NS = 2.0


def _step_response(dac: Dac, edge_ns: float, excess_droop: bool) -> tuple[Column, Column]:
    """The corners of a step: straight lines through the datasheet's 10, 50, 90 and 98 % points."""
    times = [-edge_ns, -edge_ns / 2, edge_ns / 2, edge_ns, dac.settling_ns, 1.3 * dac.settling_ns]
    shares = [0, 0.1, 0.9, 0.97, 0.98, 1]
    if excess_droop and dac.echo:
        times += [dac.echo_ns, dac.echo_ns + _ECHO_EDGE_NS]
        shares[-1:] = [1 - dac.echo, 1 - dac.echo, 1]
    if not (np.diff(times) > 0).all():
        raise InputError(
            f"the {dac.name} has an edge of {edge_ns} ns, settles in {dac.settling_ns} ns and has "
            f"an echo at {dac.echo_ns} ns; use figures above 0 that rise in that order"
        )
    return np.array(times), np.array(shares)


class _Output:
    """One output: a table from units to volts, then what is still to come of each recent step."""

    def __init__(self, volts: Column, rising: Column, falling: Column) -> None:
        self._volts = volts.astype(np.float32)
        self._rising, self._falling = rising.astype(np.float32), falling.astype(np.float32)
        self._before = np.zeros(rising.shape[1], np.float32)

    def __call__(self, units: Column) -> Column:
        rows, depth = len(units), len(self._before)
        line = np.concatenate([self._before, self._volts.take(units)])
        self._before = line[rows:].copy()
        wave = np.repeat(line[None, depth:], len(self._rising), axis=0)
        steps = np.diff(line)
        parts = [(self._rising, steps)]
        if not np.array_equal(self._rising, self._falling):
            parts.append((self._falling - self._rising, np.minimum(steps, 0)))
        for remaining, sizes in parts:
            for sample, age in np.argwhere(remaining):
                wave[sample] -= remaining[sample, age] * sizes[depth - 1 - age :][:rows]
        return wave.T


class AnalogModel:
    """Turns the output columns of a DAC's digital model into volts, with a second axis of samples.

    A row's samples are evenly spaced, and follow the step to that row's level: the last is the
    instant before the next step begins. So one sample a clock is what a monitor's converter reads,
    and is cheap enough for whole frames. `time_ns` gives the instants.

    The converter is ideal unless it is given `errors` (see `draw_errors`). `excess_droop` adds the
    datasheet's roll-off beyond sin(x)/x, which blurs each pixel into the next two. `pedestal` says
    which outputs have code 0 above the sync current: `green`, `all` (GBR with sync on all) or
    `none`. `dac` replaces the chip's figures.
    """

    def __init__(
        self,
        board: DacBoard,
        *,
        clock_hz: float,
        samples_per_clock: int = 1,
        pedestal: str = "green",
        errors: Mapping[str, OutputErrors] | None = None,
        excess_droop: bool = False,
        dac: Dac | None = None,
    ) -> None:
        dac, errors = dac or board.dac, errors or {}
        one_of("pedestal", pedestal, ("green", "all", "none"))
        for pin in errors:
            one_of(f"{dac.name} output", pin, dac.pins)
        in_range("samples_per_clock", samples_per_clock, 1, 4096)
        self._period_ns = 1e9 / positive("clock_hz", clock_hz)
        self._top = dac.white_units + dac.sync_units
        shapes = [_step_response(dac, ns, excess_droop) for ns in (dac.rise_ns, dac.fall_ns)]
        skew_ns = max([dac.skew_ns / 2, *(abs(error.skew_ns) for error in errors.values())])
        lead_ns = max(dac.rise_ns, dac.fall_ns) + skew_ns
        after_middle = np.linspace(0, self._period_ns, samples_per_clock + 1)[1:] - lead_ns
        self._sample_ns = after_middle + dac.delay_ns
        depth = int((shapes[0][0][-1] + lead_ns + skew_ns) / self._period_ns) + 1
        ages = after_middle[:, None] + self._period_ns * np.arange(depth)

        self._outputs = {}
        for pin in dac.pins:
            error = errors.get(pin, OutputErrors(inl_lsb=np.zeros(256)))
            raised = pedestal == "all" or (pedestal == "green" and pin == dac.pins[1])
            base, lsb = dac.sync_units * raised, dac.white_units / 255
            # The digital model rounds each code's level to a whole unit. The chip does not.
            units = np.arange(self._top + 1.0)
            exact = base + lsb * (CODES + error.inl_lsb - error.inl_lsb[0])
            units[base + np.rint(lsb * CODES).astype(int)] = exact
            rising, falling = (1 - np.interp(ages - error.skew_ns, *shape) for shape in shapes)
            self._outputs[pin] = _Output(units * board.unit_v * error.gain, rising, falling)

    def step(self, block: Block, /) -> Block:
        """The voltages during the cycles of `block`, each of shape (rows, samples_per_clock)."""
        for pin in self._outputs:
            units = block[pin]
            if units.dtype.kind not in "iu" or (
                len(units) and not 0 <= units.min() <= units.max() <= self._top
            ):
                raise InputError(f"{pin} is no current; use whole numbers from 0 to {self._top}")
        return Block({pin: output(block[pin]) for pin, output in self._outputs.items()})

    def time_ns(self, rows: int) -> Column:
        """The instants of the samples of the first `rows` rows, where clock edge 0 is at 0 ns.

        The level in row `n` is the one that edge `n - 1` launched.
        """
        return (np.arange(rows)[:, None] - 1) * self._period_ns + self._sample_ns
