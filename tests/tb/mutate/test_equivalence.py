# amaranth: UnusedElaboratable=no
"""The prover, on cores so small that every fault is put in and its verdict can be worked out."""

import re

import numpy as np
import pytest
from amaranth import ClockDomain, Module, Signal
from amaranth.lib.wiring import In, Out

from frontporch.models import Block
from frontporch.rtl.core import Core
from frontporch.tb.bench.stimulus import random_inputs
from frontporch.tb.mutate import equivalence
from frontporch.tb.mutate.netlist import mutated_netlist
from frontporch.tb.mutate.replay import Replay
from frontporch.tb.sim import Design, Simulation


class Counter(Core):
    """Counts from 1 to `top`, and shows only when it is there."""

    name, latency = "counter", 1

    def __init__(self, *, top=5, bits=4):
        self._top, self._bits = top, bits
        super().__init__({"full": Out(1)})

    def elaborate(self, platform):
        m = Module()
        count = Signal(self._bits, init=1)
        m.d.comb += self.full.eq(count == self._top)
        m.d.sync += count.eq(count + 1)
        with m.If(self.full):
            m.d.sync += count.eq(1)
        return m


class Handover(Core):
    """Passes `a` from `clk` to a clock that a register on the faster `bit_clk` makes."""

    name, latency = "handover", "a few"

    def __init__(self):
        self.domains = {"sync": 1, "bit": 2}
        super().__init__({"a": In(1), "y": Out(1), "steady": Out(1)})

    def elaborate(self, platform):
        m = Module()
        m.domains.made = made = ClockDomain(local=True, reset_less=True)
        word, first, second, half = (
            Signal(name=name, reset_less=True) for name in ("word", "first", "second", "half")
        )
        m.d.sync += word.eq(self.a)
        m.d.bit += [first.eq(word), second.eq(first), half.eq(~half)]
        m.d.comb += made.clk.eq(half)
        # Just after `half` rises, the two hold the same word. Just before, they need not.
        m.d.made += [self.y.eq(second), self.steady.eq(first == second)]
        return m


def numbers(netlist, pattern):
    return [n for n, fault in enumerate(netlist.faults) if re.match(pattern, fault)]


def verdicts(netlist, pattern):
    return set(equivalence.prove(netlist, numbers(netlist, pattern)))


@pytest.fixture(scope="module")
def counter():
    return mutated_netlist(Counter(), count=1000, seed=1)


@pytest.mark.parametrize(
    ("fault", "verdict"),
    [
        (r"add\.A\[3\].* stuck at 0", "equivalent"),  # The count never gets to 8,
        (r"add\.A\[2\].* stuck at 0", "differs"),  # but it does get to 4.
        (r"eq\.A\[3\].* stuck at 0", "equivalent"),
        (r"eq\.A\[0\].* stuck at 1", "differs"),
    ],
)
def test_only_a_fault_that_can_never_show_is_equivalent(counter, fault, verdict):
    assert verdicts(counter, fault) == {verdict}


def test_the_miter_with_shared_latches_proves_nothing_that_is_false(counter, monkeypatch):
    real = equivalence._abc
    monkeypatch.setattr(
        equivalence,
        "_abc",
        lambda read, *rest: "undecided" if read.startswith("miter") else real(read, *rest),
    )
    assert verdicts(counter, r"eq\.A\[3\].* stuck at 0") == {"equivalent"}
    assert verdicts(counter, r"(add\.A\[2\]|dff\.Q\[1\]).* stuck at 0") == {"undecided"}


def test_a_difference_too_deep_to_find_is_not_a_proof(monkeypatch):
    monkeypatch.setattr(equivalence, "_PROVE", equivalence._PROVE.replace("-T 3", "-T 1"))
    netlist = mutated_netlist(Counter(top=1 << 19, bits=20), count=2000, seed=1)
    assert verdicts(netlist, r"eq\.Y\[0\].* stuck at 0") == {"undecided"}


def test_the_prover_and_the_simulator_agree_across_three_clocks(tmp_path):
    core = Handover()
    pins = Block.join(random_inputs(np.random.default_rng(1), core, 300))
    with Simulation(Design.from_core(core), sim="verilator") as simulation:
        expected = simulation.step(pins)
    assert expected["steady"][2:].all()
    netlist = mutated_netlist(core, count=1000, seed=1)
    replay = Replay([[(pins, expected)]], netlist, tmp_path)
    replay.check_unmutated()

    # This holds only at a ratio of 2, and only if the made clock sees the data after its edge.
    (steady,) = numbers(netlist, r"eq\.Y.* stuck at 1")
    assert not replay.catches(steady)
    shown = numbers(netlist, r".*\((half|word)\[0\]\) stuck at 0")
    assert len(shown) >= 2 and all(map(replay.catches, shown))
    # In one call, and in this order, so that no verdict can rub off on the next.
    expected = ["equivalent", *["differs"] * len(shown), "equivalent"]
    assert equivalence.prove(netlist, [steady, *shown, steady]) == expected
