"""The exported transmitter and receiver, with the cable between their blocks."""

import numpy as np
import pytest

from frontporch.models import Block
from frontporch.models.cable import Cable, SampledCable
from frontporch.rtl.channel_link import ChannelLinkRx, ChannelLinkTx, PrbsChecker, PrbsGenerator
from frontporch.tb.sim import Design, Simulation

WORDS = 1500
LATENCY = 5
"""In words: 25 slots through the cores and 7 through the cable, rounded up."""


def simulate(core, block, sim):
    with Simulation(Design.from_core(core), sim=sim) as simulation:
        outputs = simulation.step(block)
    assert not outputs.unknown
    return outputs


class Link:
    """PRBS words and the transmitter's wire, which every test of one simulator shares."""

    def __init__(self, sim):
        self.sim = sim
        self.words = simulate(PrbsGenerator(), Block({"rst": np.zeros(WORDS, int)}), sim)["word"]
        pins = {"txin": self.words, "rst": 0, "pwrdn_n": 1, "bit_rst": np.zeros((WORDS, 7), int)}
        self.wire = simulate(ChannelLinkTx(), Block(pins), sim)

    def through(self, count=WORDS, plugged=1, floating=0, **options):
        self.cable = SampledCable(Cable(**options), clock_hz=40e6, floating=floating)
        return self.cable.step(self.wire.cut(0, count) | {"plugged": plugged})

    def receive(self, *arrivals, **parameters):
        """The receiver's outputs, with row n for word n."""
        slots = {name: column.ravel() for name, column in Block.join(arrivals).columns.items()}
        pins = Block(slots | {"bit_rst": 0, "pwrdn_n": 1})
        outputs = simulate(ChannelLinkRx(**parameters), pins, self.sim)
        return Block({name: column[7 * LATENCY :: 7] for name, column in outputs.columns.items()})

    def right(self, out):
        return (out["locked"] == 1) & (out["rxout"] == self.words[: len(out)])


@pytest.fixture(scope="module", params=["icarus", "verilator"])
def link(request):
    return Link(request.param)


def test_a_long_cable_with_jitter_loses_nothing(link):
    out = link.receive(link.through(length_ft=25, jitter_ps=700))
    assert link.right(out)[7:].all() and not out["lock_losses"].any()


def test_swapped_pairs_are_cured_by_inversion(link):
    arrived = link.through(60, swapped_pairs=[0, 2, "clock"])
    assert not link.receive(arrived)["locked"].any()
    assert link.right(link.receive(arrived, invert_lanes=0b0101, invert_clock=True))[7:].all()
    out = link.receive(link.through(60, swapped_pairs=[0]))
    assert set((out["rxout"] ^ link.words[: len(out)])[7:]) == {0xDF}


def test_bad_clock_words_and_lost_locks_are_counted(link):
    clean, arrived = link.through(), link.through(bit_error_rate={"clock": 0.005})
    spoilt = np.flatnonzero((clean["rxclk_in"] != arrived["rxclk_in"]).any(axis=1)) - 2
    out = link.receive(arrived)
    spoilt = spoilt[spoilt < len(out)]
    assert spoilt[0] > 7 and len(spoilt) > 30
    assert out["bad_clock_words"][-1] == len(spoilt)
    assert out["lock_losses"][-1] == 1 + np.count_nonzero(np.diff(spoilt) > 8) < len(spoilt)
    assert np.array_equal(link.right(out), out["locked"])


def test_long_noise_and_dead_clocks_never_lock(link):
    noises = 4 if link.sim == "icarus" else 100
    arrivals = [link.through(plugged=0, floating=None, seed=seed) for seed in range(noises)]
    arrivals += [link.through(300, stuck={"clock": level}) for level in (0, 1)]
    arrivals += [
        link.through(swapped_lanes=[(1, "clock")]),
        link.through(swing_mv=60, floating=None),
    ]
    assert 0.49 < arrivals[0]["rxclk_in"].mean() < 0.51
    out = link.receive(*arrivals)
    assert not any(
        out[name].any() for name in ("locked", "rxout", "lock_losses", "bad_clock_words")
    )


@pytest.mark.parametrize("floating", [0, None])
def test_the_eighth_whole_word_after_plugging_in_is_delivered(link, floating):
    plugged = np.ones(7 * 400, int)
    for phase in range(7):  # Word n is in the transmitter's row n + 1.
        plugged[7 * (50 * phase + 21) : 7 * (50 * phase + 31) + phase] = 0
    out = link.receive(link.through(400, plugged.reshape(-1, 7), floating, length_ft=3))
    for phase in range(7):
        right = link.right(out)[50 * phase :][:50]
        assert right[10:20].all() and not out["locked"][50 * phase :][21:36].any()
        assert right[37 + (phase > 0) :].all()
    assert out["lock_losses"][-1] == 7


def test_the_prbs_checker_counts_the_cables_bit_errors(link):
    def count(arrived):
        words = link.receive(arrived)["rxout"]
        out = simulate(PrbsChecker(), Block({"word": words, "rst": 0}), link.sim)
        assert out["locked"][20:].all()
        return words, out["errors"][-1]

    assert count(link.through(300))[1] == 0
    words, counted = count(link.through(bit_error_rate=1e-3, seed=3))
    wrong = (words ^ link.words[: len(words)])[7:-2]
    bits = np.flatnonzero(wrong[:, None] >> np.arange(28) & 1)
    assert len(bits) == link.cable.bit_errors > 25
    # A wrong bit also spoils the two that it predicts, 6 and 7 bits on, maybe in the next word.
    assert counted == len(set(bits // 28) | set((bits + 7) // 28))
