"""What keeps a model on arrays of edges in step with the simulator."""

import logging
from collections.abc import Callable, Iterable, Mapping
from inspect import signature
from typing import Any, TypeVar

import cocotb
import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import Event, Timer, Trigger

from frontporch.models.cable import Cable, CableModel, Edges
from frontporch.models.cable.edges import Lane, Wire
from frontporch.models.errors import InputError, one_of
from frontporch.models.finding import Finding

from ..parts.clock import step_ns, to_steps
from ..parts.failure import judge

T = TypeVar("T")


def make_model(kind: type[T], options: Mapping[str, Any]) -> T:
    """A chip's model with `options`, which a part passes on."""
    for name in options:
        one_of("option", name, signature(kind).parameters)
    return kind(**options)


class Alarm:
    """Calls `update` at most `slack_ns` after each thing that it is told of, and seldom."""

    def __init__(self, update: Callable[[], object], slack_ns: float = 0.0) -> None:
        self._update, self._slack = update, to_steps(slack_ns)
        self._pending: set[int] = set()

    def after(self, time_ns: float | None = None) -> None:
        """Something happens at that time, or else now."""
        if time_ns == np.inf:
            return
        now = int(get_sim_time())
        event = now if time_ns is None else max(now, round(time_ns / step_ns()))
        if not any(now < time <= event + self._slack for time in self._pending):
            self._pending.add(event + self._slack)
            cocotb.start_soon(self._ring(event + self._slack, now))

    def watch(self, triggers: Iterable[Trigger]) -> None:
        """Something happens now, and whenever one of `triggers` fires."""

        async def watch(trigger: Trigger) -> None:
            while True:
                self.after()
                await trigger

        for trigger in triggers:
            cocotb.start_soon(watch(trigger))

    async def _ring(self, time: int, now: int) -> None:
        await Timer(time - now)
        self._pending.discard(time)
        self._update()


class Switch:
    """A level that a test sets from Python, such as a plug. It starts at 1."""

    def __init__(self, alarm: Alarm) -> None:
        self._alarm = alarm
        self._times_ns: list[float] = []
        self._levels: list[int] = []

    def set(self, level: int) -> None:
        """Change it now."""
        self._times_ns.append(get_sim_time() * step_ns())
        self._levels.append(level)
        self._alarm.after()

    def take(self) -> Edges:
        """The changes since the last call."""
        edges = Edges(self._times_ns, self._levels)
        self._times_ns, self._levels = [], []
        return edges


def _not_before(edges: Edges, time_ns: float) -> Edges:
    if not len(edges) or edges.times_ns[0] >= time_ns:
        return edges
    return Edges(np.maximum(edges.times_ns, time_ns), edges.levels)


class Pluggable:
    """What a part can do with its cable. A part that has none passes edges on as they are."""

    def _update(self) -> None:
        raise NotImplementedError

    def _attach(self, cable: Cable | None, lanes: int, alarm: Alarm) -> None:
        self._cable = None if cable is None else CableModel(cable)
        if cable and cable.lanes != lanes:
            raise InputError(f"the cable has {cable.lanes} lanes; make it with lanes={lanes}")
        self._alarm, self._plug = alarm, Switch(alarm)
        self._carried_ns = -np.inf

    @property
    def bit_errors(self) -> dict[Lane, int]:
        """How many bits of each lane the cable has inverted."""
        self._update()
        return self._cable.bit_errors if self._cable else {}

    def unplug(self) -> None:
        """Pull the cable out at the sending end. Every lane floats, within a word or two."""
        self._set_plug(0)

    def plug(self) -> None:
        """Put the cable back."""
        self._set_plug(1)

    def _set_plug(self, level: int) -> None:
        if not self._cable:
            raise InputError("the part has no cable; make it with cable=Cable()")
        self._plug.set(level)

    def _carry(self, wire: Wire, until_ns: float) -> Wire:
        if not self._cable:
            return wire
        # A transmitter gives a cycle's edges ahead of time. Carrying them all at once is several
        # times faster, and puts off only what the plug does in that cycle.
        free_ns = np.nextafter(self._carried_ns, np.inf)
        wire = {lane: _not_before(edges, free_ns) for lane, edges in wire.items()}
        plugged = _not_before(self._plug.take(), free_ns)
        latest = (edges.times_ns[-1] for edges in (plugged, *wire.values()) if len(edges))
        self._carried_ns = max(self._carried_ns, until_ns, *latest)
        wire = self._cable.step(wire, plugged=plugged, until_ns=self._carried_ns)
        self._alarm.after(self._cable.due_ns)
        return wire

    def _cable_findings(self) -> list[Finding]:
        return self._cable.finish() if self._cable else []


class Powered:
    """Works the chip's power-down pin from Python, where the design does not."""

    _power: Switch | None

    def power_down(self) -> None:
        """Take `pwrdn_n` low."""
        self._set_power(0)

    def power_up(self) -> None:
        """Take `pwrdn_n` high, as it is at first."""
        self._set_power(1)

    def _set_power(self, level: int) -> None:
        if self._power is None:
            raise InputError("pwrdn_n is on the part's bus; drive it there, or use pwrdn_n=None")
        self._power.set(level)


class Judged:
    """The verdict of a part that is no `Sink`. As a sink does, it checks itself at the end."""

    def __init__(self) -> None:
        self.name = type(self).__name__
        self._findings: list[Finding] | None = None
        cocotb.start_soon(self._check_at_the_end())

    def finish(self) -> list[Finding]:
        """Stop, leave the pins as they are, and return the findings."""
        if self._findings is None:
            self._findings = self._conclude()
        return list(self._findings)

    def check(self, *, waive: Iterable[str] = ()) -> list[Finding]:
        """`finish`, log the findings, and fail the test on an error whose rule is not waived."""
        return judge(self, logging.getLogger(f"cocotb.{self.name}"), waive)

    def _conclude(self) -> list[Finding]:
        raise NotImplementedError

    async def _check_at_the_end(self) -> None:
        try:
            await Event().wait()
        finally:
            if self._findings is None:
                self.check()
