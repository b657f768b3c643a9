"""The signals of a wave file by their scopes, and the choice of the scope that has the pins."""

import shlex
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from frontporch.models.errors import InputError, one_of

from ..interfaces import names
from ..interfaces.choice import AmbiguousPins, choose_pins
from ..interfaces.expression import Signal
from ..interfaces.pins import Pins
from ..project.options import Options


class Scopes:
    """`signals` maps each signal's full name to the signal, under its name within its scope."""

    def __init__(self, signals: Mapping[str, Signal], options: Options) -> None:
        self._signals, self._options = signals, options
        self._scopes: dict[str, list[Signal]] = defaultdict(list)
        for full_name, signal in signals.items():
            self._scopes[full_name.removesuffix(signal.name).rstrip(".")].append(signal)
        self.chosen = self._choose_scope()
        self.outputs = self._scopes[self.chosen]

    def full_name(self, name: str) -> str:
        """The full name of a signal, as seen from the chosen scope."""
        return self._full(name, self.chosen)

    def _choose_scope(self) -> str:
        """The outermost scope among those that have the most pins of a whole interface.

        If the names show none, it is the one with the most likely names, or else the outermost.
        """
        top, scopes = self._options.top, list(self._scopes)
        if top is not None:
            ending = [scope for scope in scopes if scope.endswith(f".{top}")]
            scopes = [top] if top in scopes else ending or [one_of("scope", top, scopes[:60])]
        scopes.sort(key=lambda scope: scope.count("."))
        found, options = {}, self._options
        for scope in scopes:
            try:
                found[scope] = choose_pins(
                    self._scopes[scope],
                    partial(self._find, scope),
                    options.interface,
                    options.pins,
                    only_outputs=False,
                )
            except AmbiguousPins as error:
                if not found:
                    raise InputError(f"in {scope}, {error}") from None
            except InputError:
                pass  # It comes up again if this scope is chosen.
        if not found:
            return max(
                scopes, key=lambda s: sum(bool(names.guess_role(x)) for x in self._scopes[s])
            )
        rank = {
            scope: (
                not {"r", "g", "b", "lanes"} & set(pins.roles),
                "hsync" not in pins,
                scope.count("."),
            )
            for scope, pins in found.items()
        }
        best = [scope for scope in found if rank[scope] == min(rank.values())]
        read = {
            frozenset(self._full(name, scope) for name in found[scope].signals) for scope in best
        }
        if len(read) > 1:
            flags = " or ".join(f"--top {shlex.quote(scope)}" for scope in best[:20])
            raise InputError(f"several scopes have such pins; pass {flags}")
        return best[0]

    def _full(self, name: str, scope: str) -> str:
        """The full name of a signal in `scope` or around it, or of the only one that ends so."""
        parts = scope.split(".")
        for depth in range(len(parts), -1, -1):
            if (full := ".".join([*parts[:depth], name])) in self._signals:
                return full
        ending = [full for full in self._signals if full.endswith(f".{name}")]
        if len(ending) > 1:
            raise InputError(f"several signals are so named; use {' or '.join(ending[:20])}")
        nearby = [signal.name for signal in self._scopes[scope][:60]]
        return ending[0] if ending else one_of(f"signal of {scope}", name, nearby)

    def find(self, name: str) -> Signal:
        """The signal of that name, as seen from the chosen scope."""
        return self._find(self.chosen, name)

    def _find(self, scope: str, name: str) -> Signal:
        return replace(self._signals[self._full(name, scope)], name=name)

    def clocks(self, pins: Pins) -> dict[str, float]:
        """The signals that may be the clock of `pins`, each with its stated frequency or 0."""
        stated = {name: hz for name, hz in self._options.clock_hz().items() if name}
        if stated or pins.needs_every_edge:
            return stated
        inside = (s for s in self._scopes if s.startswith(self.chosen) and s != self.chosen)
        for scope in (self.chosen, self.chosen.rpartition(".")[0], *inside):
            signals = self._scopes.get(scope, ())
            found = [s.name for s in signals if s.width == 1 and names.is_clock(s.name)]
            if found := [name for name in found if name not in pins.signals]:
                prefix = "" if scope == self.chosen or not scope else f"{scope}."
                return {prefix + name: 0.0 for name in found[:8]}
        return {}
