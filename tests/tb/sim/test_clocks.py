"""Clocks at any ratio keep it, edge for edge."""

import math
import shutil
from fractions import Fraction

import numpy as np
import pytest
import pywellen

from frontporch.models import Block, InputError
from frontporch.rtl import Port
from frontporch.tb.sim import Design, Simulation
from frontporch.tb.sim.clocks import Clock, Timeline, exact

RATIOS = {"one": 1, "fast": 1.0004, "ntsc": 1000 / 1001, "odd": Fraction(22, 7)}
COUNTERS = Design(
    top="counters",
    texts={
        "counters.v": """
        module counters (input one, fast, ntsc, odd, input [7:0] a, output [7:0] same,
            output [7:0] late, output [19:0] n_one, n_fast, n_ntsc, n_odd);
          reg [7:0] held = 0;
          reg [19:0] p = 0, q = 0, r = 0, s = 0;
          assign {late, n_one, n_fast, n_ntsc, n_odd} = {held, p, q, r, s};
          assign same = a;
          always @(posedge one) {held, p} <= {a, p + 20'd1};
          always @(posedge fast) q <= q + 1;
          always @(posedge ntsc) r <= r + 1;
          always @(posedge odd) s <= s + 1;
        endmodule"""
    },
    clocks=RATIOS,
    ports=[
        Port("a", 8, per_cycle=2),
        Port("same", 8, is_input=False, per_cycle=2),
        Port("late", 8, is_input=False),
        *(Port(f"n_{name}", 20, is_input=False) for name in RATIOS),
    ],
)


def test_400_ppm_and_1000_over_1001_survive(sim):
    cycles = 5006
    pins = Block({"a": np.random.default_rng(1).integers(0, 256, (cycles, 2))})
    with Simulation(COUNTERS, sim=sim) as simulation:
        seen = Block.join([simulation.step(pins.cut(0, 3)), simulation.step(pins.cut(3))])
    assert [seen[f"n_{name}"][-1] for name in RATIOS] == [5005, 5008, 5000, 15730]
    assert np.array_equal(seen["n_ntsc"], -(-np.arange(cycles) * 1000 // 1001))
    assert np.array_equal(seen["same"], pins["a"])
    assert seen["late"].tolist() == [0, *pins["a"][:-1, 0]]


def test_waves_show_each_clocks_true_period(tmp_path):
    with Simulation(COUNTERS, on_waves=lambda file: shutil.copy(file, tmp_path)) as simulation:
        simulation.step(Block({"a": np.zeros((1002, 2), int)}))
    waves = pywellen.Waveform(str(tmp_path / "waves.fst"))
    (clock,) = (v for v in waves.all_vars() if v.full_name.endswith("dut.ntsc"))
    rises_ps = [time for time, level in clock.signal if level == 1]
    assert rises_ps[1000] - rises_ps[0] == pytest.approx(1001 * 40_000, abs=3)


@pytest.mark.parametrize("start", [0, 10**10])
def test_ratios_with_huge_terms_and_a_phase_do_not_drift(start):
    periods = [Fraction(148_351_648, 25_175_001), Fraction(10**19 + 7, 10**19 - 10**15)]
    clocks = {str(n): Clock(period, Fraction(n, 3)) for n, period in enumerate(periods)}
    timeline = Timeline(clocks)
    ticks, levels = timeline.instants(start, start + 500, np.zeros(0, int))
    for name, clock in clocks.items():
        earlier, edges = timeline.edges(name, start, start + 500)
        times = [clock.first_rise + (earlier + n) * clock.period / 2 for n in range(len(edges))]
        assert times[0] - clock.period / 2 < start <= times[0] and times[-1] < start + 500
        assert edges.tolist() == [2 * math.floor(t * timeline.ticks_a_cycle / 2) for t in times]
        assert np.array_equal(ticks[np.diff(levels[name], prepend=earlier % 2) != 0], edges)


def test_a_float_stands_for_its_simple_fraction():
    assert [exact(1000 / 1001), exact(1.0004)] == [Fraction(1000, 1001), Fraction(2501, 2500)]


@pytest.mark.parametrize("periods", [0, -1, 65, math.nan])
def test_a_ratio_that_is_no_clock_is_refused(periods):
    with pytest.raises(InputError, match="use above 0, up to 64"):
        Design(top="a", clocks={"clk": periods})
