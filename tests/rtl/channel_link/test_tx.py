import numpy as np
import pytest

from frontporch.models.errors import InputError
from frontporch.rtl.channel_link import ChannelLinkTx
from tests.rtl.channel_link.vectors import STAGES, on_the_wire, simulate, some_words

DELAY_SLOTS = {"7x": 7, "ddr": 9, "serdes": 7}


def transmit(words, *, rst=0, pwrdn_n=1, fast_rst_slots=(), sim="icarus", **parameters):
    """The levels of the data lanes, the clock and `oe`, from the first word's first slot on."""
    core = ChannelLinkTx(**parameters)
    lanes, rows = core.wire.lanes, len(words) + 2
    fast_rst = np.isin(np.arange(7 * rows), fast_rst_slots).reshape(rows, 7)
    columns = {"txin": words, "rst": rst, "pwrdn_n": pwrdn_n}
    columns = {name: np.resize(values, rows) for name, values in columns.items()}
    out = simulate(core, columns | {"bit_rst": fast_rst, "ddr_rst": fast_rst}, sim)
    if core.stage == "serdes":
        words_of = [out["txout"] >> 7 * n for n in range(lanes)]
        words_of += [out["txclk_out"], 127 * out["oe"]]
        levels = [word[:, None] >> np.arange(7) & 1 for word in words_of]
    else:
        levels = [*(out["txout"] >> n & 1 for n in range(lanes)), out["txclk_out"], out["oe"]]
    wire = np.stack([lane.ravel() for lane in levels], axis=1)
    assert not wire[: DELAY_SLOTS[core.stage]].any()
    return wire[DELAY_SLOTS[core.stage] :][: 7 * len(words)]


def driven(levels):
    return np.pad(levels, ((0, 0), (0, 1)), constant_values=1)


@pytest.mark.parametrize("stage", STAGES)
def test_words_go_out_in_slot_order_but_for_power_down_and_reset(stage):
    words = some_words(28, 20)
    row = np.arange(20)
    wire = transmit(words, stage=stage, pwrdn_n=~np.isin(row, [10, 13, 14]), rst=row == 17)
    expected = driven(on_the_wire(28, words))
    expected.reshape(20, -1)[[10, 13, 14, 17]] = 0
    assert np.array_equal(wire, expected)


@pytest.mark.parametrize("stage", STAGES)
def test_21_bits_with_two_pairs_swapped(stage):
    words = some_words(21, 10)
    wire = transmit(words, stage=stage, width=21, invert_lanes=0b100, invert_clock=True)
    assert np.array_equal(wire, driven(on_the_wire(21, words) ^ [0, 0, 1, 1]))


def test_a_short_reset_at_any_phase_ends_one_word_and_keeps_the_boundary():
    words = some_words(28, 16)
    wire = transmit(words, fast_rst_slots=[7 * (2 * slot) + 6 + slot for slot in range(7)])
    expected = driven(on_the_wire(28, words))
    for slot in range(7):
        expected[14 * slot + slot : 14 * slot + 7] = 0
    assert np.array_equal(wire, expected)


def test_a_ddr_reset_ends_the_words_that_were_loaded(sim):
    words = some_words(28, 10)
    wire = transmit(words, stage="ddr", fast_rst_slots=[22, 40], sim=sim)
    expected = driven(on_the_wire(28, words))
    expected[16:21] = expected[34:42] = 0
    assert np.array_equal(wire, expected)


@pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")
@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"width": 24}, "unknown width 24; use one of: 28, 21"),
        ({"stage": "sdr"}, "use one of: 7x, ddr, serdes"),
        ({"width": 21, "invert_lanes": 8}, "invert_lanes is 8; use a whole number from 0 to 7"),
        ({"invert_clock": 2}, "invert_clock"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        ChannelLinkTx(**parameters)
