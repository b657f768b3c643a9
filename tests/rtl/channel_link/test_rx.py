import numpy as np
import pytest

from frontporch.rtl.channel_link import ChannelLinkRx
from tests.rtl.channel_link.vectors import STAGES, on_the_wire, simulate, some_words

pytestmark = pytest.mark.parametrize("stage", STAGES)
OUTPUTS = ("rxout", "locked", "lock_losses", "bad_clock_words")


def receive(wire, *, asleep=(), reset=(), sim="icarus", **parameters):
    """The outputs once a word. `asleep` and `reset` are times in words; a dead line follows."""
    core = ChannelLinkRx(**parameters)
    rows = len(wire) // 7 + 7
    wire = np.pad(wire, ((0, 7 * rows - len(wire)), (0, 0)))
    data, clock = wire[:, :-1], wire[:, -1]
    rxin = data @ (1 << np.arange(core.wire.lanes))
    pwrdn_n, rst = ~np.isin(np.arange(rows), asleep), np.isin(np.arange(rows), reset)
    if core.stage == "7x":
        columns = {"rxin": rxin, "rxclk_in": clock, "pwrdn_n": pwrdn_n.repeat(7)}
        out = simulate(core, columns | {"bit_rst": rst.repeat(7)}, sim)
        return {name: out[name][::7] for name in OUTPUTS}
    if core.stage == "ddr":
        lanes = {"rxin": rxin.reshape(rows, 7), "rxclk_in": clock.reshape(rows, 7)}
        lanes["ddr_rst"] = np.zeros((rows, 7), int)
    else:
        words = wire.reshape(rows, 7, -1).transpose(0, 2, 1) @ (1 << np.arange(7))
        lanes = {"rxin": words[:, :-1] @ (1 << 7 * np.arange(core.wire.lanes))}
        lanes["rxclk_in"] = words[:, -1]
    return simulate(core, lanes | {"pwrdn_n": pwrdn_n, "rst": rst}, sim)


def delivered(out):
    return out["rxout"][out["locked"] == 1].tolist()


def at_every_phase(levels):
    """`levels` seven times, with gaps that move the word boundary on by one slot each time."""
    return np.tile(np.pad(levels, ((15, 0), (0, 0))), (7, 1))


def test_from_the_eighth_word_on_every_word_arrives_at_every_phase(stage):
    words = some_words(28, 13)
    out = receive(at_every_phase(on_the_wire(28, words)), stage=stage)
    assert delivered(out) == 7 * words[7:]
    assert (out["lock_losses"][-1], out["rxout"][-1]) == (7, words[-1])


def test_21_bits_with_two_pairs_swapped(stage):
    words = some_words(21, 13)
    wire = at_every_phase(on_the_wire(21, words)) ^ [0, 1, 0, 1]
    out = receive(wire, stage=stage, width=21, invert_lanes=0b010, invert_clock=True)
    assert delivered(out) == 7 * words[7:]


def test_noise_and_dead_or_wrong_clocks_never_lock(stage):
    wire = np.random.default_rng(1).integers(0, 2, (7 * 1200, 5))
    seven_words = "1100011" * 7 + "0000000"
    for n, clock in enumerate(["0", "1", "0011100", "110001", "11000111", seven_words]):
        wire[700 * n : 700 * n + 700, -1] = np.resize(list(map(int, clock)), 700)
    out = receive(wire, stage=stage)
    assert not any(out[name].any() for name in OUTPUTS)


def test_each_bad_clock_bit_is_counted_and_costs_eight_words(stage):
    words = some_words(28, 90)
    wire = on_the_wire(28, words)
    spoilt = [10 * slot + 10 for slot in range(7)]
    for slot, word in enumerate(spoilt):
        wire[7 * word + slot, -1] ^= 1
    out = receive(np.pad(wire, ((3, 0), (0, 0))), stage=stage)
    lost = {*range(7), *(word + n for word in spoilt for n in range(8))}
    assert delivered(out) == [word for n, word in enumerate(words) if n not in lost]
    last = np.flatnonzero(out["locked"])[-1]
    assert (out["lock_losses"][last], out["bad_clock_words"][last]) == (7, 7)


def test_power_down_holds_the_word_and_reset_clears_it(stage):
    out = receive(
        on_the_wire(28, some_words(28, 70)), stage=stage, asleep=range(20, 30), reset=[50]
    )
    assert out["locked"][20] and not out["locked"][21:38].any() and out["locked"][40]
    assert set(out["rxout"][20:38]) == {out["rxout"][20]} != {0}
    assert not out["lock_losses"][:70].any() and not out["bad_clock_words"][:70].any()
    assert not out["rxout"][51:59].any() and out["locked"][62]


def test_the_count_of_bad_clock_words_stops_at_its_top(stage):
    wire = np.pad(on_the_wire(28, some_words(28, 9)), ((0, 7 * 65600), (0, 0)))
    out = receive(wire, stage=stage, sim="verilator")
    assert out["bad_clock_words"][-60:].tolist() == [65535] * 60
    assert out["lock_losses"][-1] == 1
