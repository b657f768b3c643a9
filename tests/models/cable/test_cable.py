from dataclasses import replace

import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.cable import FLOATING, Cable, CableModel, Edges, SampledCable
from tests.models.cable.wires import (
    LANES,
    between,
    errors,
    ideal_wire,
    joined,
    read,
    some_words,
    stretches,
    texts,
)
from tests.support import step_in_pieces

WORDS = some_words(200)
SENT = texts(WORDS)
NASTY = Cable(
    length_ft=6,
    jitter_ps=900,
    jitter_rms_ps=200,
    swapped_pairs=[1],
    swapped_lanes=[(0, 3)],
    stuck={2: 1},
    bit_error_rate={0: 0.2, "clock": 0.05},
)


def carried(plugged=None, **options):
    model = CableModel(Cable(**options))
    return read(model.step(ideal_wire(WORDS), plugged=plugged or Edges()), len(WORDS))


def moves_ps(words=WORDS, **options):
    """How much later than through a perfect cable each edge of each lane comes."""
    ours, plain = (CableModel(Cable(**o)).step(ideal_wire(words)) for o in (options, {}))
    return {lane: 1000 * (ours[lane].times_ns - plain[lane].times_ns) for lane in LANES}


def test_a_perfect_cable_changes_nothing():
    assert carried() == SENT


def test_skew_moves_each_lane_against_the_clock():
    moves = moves_ps(skew_ps={0: 300, 2: -450, "clock": 50})
    for lane, skew in enumerate([250, -50, -500, -50]):
        assert moves[lane] - moves["clock"][0] == pytest.approx(skew)


@pytest.mark.parametrize("rate", [10, 40])
def test_length_spreads_the_pairs_by_the_datasheets_skew_a_foot(rate):
    firsts = [
        [moves[0] for moves in moves_ps(length_ft=20, skew_ps_per_ft=rate, seed=seed).values()]
        for seed in (1, 2)
    ]
    assert np.ptp(firsts, axis=1) == pytest.approx(20 * rate)
    assert np.min(firsts) == pytest.approx(30_000, abs=11)
    assert firsts[0] != firsts[1]


def test_jitter_has_the_size_that_was_asked_for_and_differs_by_lane():
    uniform, gaussian = (
        moves_ps(some_words(3000), **{o: 100}) for o in ("jitter_ps", "jitter_rms_ps")
    )
    for lane in LANES:
        assert 99 < np.ptp(uniform[lane]) <= 100
        assert np.std(gaussian[lane]) == pytest.approx(100, rel=0.05)
    assert abs(np.corrcoef(uniform[0][:3000], uniform[1][:3000])[0, 1]) < 0.1


def test_wiring_faults():
    inverse = str.maketrans("01", "10")
    assert carried(swapped_pairs=[1, "clock"]) == SENT | {
        lane: SENT[lane].translate(inverse) for lane in (1, "clock")
    }
    assert carried(swapped_lanes=[(0, "clock")]) == SENT | {0: SENT["clock"], "clock": SENT[0]}
    assert carried(stuck={2: 0, 3: 1}) == SENT | {2: "0" * 1400, 3: "1" * 1400}


def test_bit_errors_invert_whole_bits_and_are_counted():
    model = CableModel(Cable(bit_error_rate=0.1))
    got = read(model.step(ideal_wire(WORDS)), len(WORDS) + 1)
    held = {lane: text + text[-1] * 7 for lane, text in SENT.items()}
    wrong = {
        lane: sum(a != b for a, b in zip(got[lane], held[lane], strict=True)) for lane in LANES
    }
    assert wrong == model.bit_errors
    assert wrong["clock"] == 0 and all(100 < wrong[lane] < 180 for lane in range(4))


def test_every_lane_floats_while_it_is_unplugged():
    got = carried(Edges([250, 500], [0, 1]))
    assert got == {lane: text[:70] + "z" * 70 + text[140:] for lane, text in SENT.items()}


@pytest.mark.parametrize(
    ("levels", "broken"),
    [
        ({"swing_mv": 100}, set()),
        ({"swing_mv": 99}, {"lvds-swing"}),
        ({"swing_mv": 300, "common_mode_v": 0.15}, set()),
        ({"swing_mv": 300, "common_mode_v": 2.25}, set()),
        ({"swing_mv": 300, "common_mode_v": 0.14}, {"lvds-common-mode"}),
        ({"swing_mv": 300, "common_mode_v": 2.26}, {"lvds-common-mode"}),
    ],
)
def test_levels_against_the_receivers_thresholds(levels, broken):
    assert errors(CableModel(Cable(**levels)).finish()) == broken
    assert carried(**levels) == (dict.fromkeys(LANES, "z" * 1400) if broken else SENT)


@pytest.mark.parametrize("seed", range(3))
def test_the_seed_decides_and_the_cuts_do_not(seed):
    wire, plugged, cable = ideal_wire(WORDS), Edges([900, 1300], [0, 1]), replace(NASTY, seed=seed)
    whole, model = CableModel(cable).step(wire, plugged=plugged), CableModel(cable)
    pieces = []
    for span in stretches(5000, seed):
        piece = {lane: between(edges, *span) for lane, edges in wire.items()}
        pieces.append(model.step(piece, plugged=between(plugged, *span), until_ns=span[1]))
        assert all((edges.times_ns > span[0]).all() for edges in pieces[-1].values())
    assert joined(pieces) == whole
    assert CableModel(replace(cable, seed=9)).step(wire, plugged=plugged)[0] != whole[0]


def slots(words):
    levels = np.array([list(map(int, text)) for text in texts(words).values()])
    return Block({"txout": (1 << np.arange(4)) @ levels[:4], "txclk_out": levels[4]})


@pytest.mark.parametrize(("skew_ps", "shift"), [(0, 0), (1700, 0), (1900, 1), (-1900, -1)])
def test_a_sampled_lane_slips_a_slot_past_half_a_bit(skew_ps, shift):
    sent, cable = slots(WORDS), Cable(skew_ps={0: skew_ps}, length_ft=30, skew_ps_per_ft=0)
    got = SampledCable(cable, clock_hz=40e6).step(sent)
    assert np.array_equal(got["rxclk_in"][7:], sent["txclk_out"][:-7])
    assert np.array_equal(got["rxin"][7:] >> 1, sent["txout"][:-7] >> 1)
    assert np.array_equal(got["rxin"][7 + shift :] & 1, sent["txout"][: -7 - shift] & 1)


def test_a_sampled_cable_reads_floating_lanes_as_noise_or_a_level():
    sent = slots(WORDS) | {"oe": 0}
    assert set(SampledCable(Cable(), clock_hz=40e6).step(sent)["rxin"]) == set(range(16))
    assert set(SampledCable(Cable(), clock_hz=40e6, floating=1).step(sent)["rxin"]) == {15}


@pytest.mark.parametrize("shape", [(-1,), (-1, 7)])
def test_block_cuts_do_not_matter(shape):
    sent = Block({name: column.reshape(shape) for name, column in slots(WORDS).columns.items()})
    sent |= {"plugged": np.arange(len(sent)) % 90 < 70}
    whole = SampledCable(NASTY, clock_hz=40e6).step(sent)
    assert step_in_pieces(SampledCable(NASTY, clock_hz=40e6), sent) == whole
    assert whole["rxin"].shape == sent["txout"].shape


def test_edges_float_before_the_first():
    assert Edges([1, 2, 2], [1, 0, 5]).at([0, 1, 2]).tolist() == [FLOATING, 1, 5]


def step_twice():
    model = CableModel(Cable())
    model.step({0: Edges([1], [1])})
    model.step({0: Edges([2], [0])})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Cable(skew_ps={4: 1}), "unknown lane 4"),
        (lambda: Cable(skew_ps=[1, 2]), "give it by lane"),
        (lambda: Cable(skew_ps={0: float("nan")}), "finite"),
        (lambda: Cable(swapped_pairs="clock"), "give it by lane"),
        (lambda: Cable(swapped_lanes=(0, 1)), "use twos"),
        (lambda: Cable(stuck={0: 2}), "from 0 to 1"),
        (lambda: Cable(bit_error_rate=2), "chance from 0 to 1"),
        (lambda: Cable(jitter_ps=-1), "0 or more"),
        (lambda: Edges([2, 1], [0, 1]), "out of order"),
        (lambda: Edges([1], [0, 1]), "one length"),
        (lambda: CableModel(Cable()).step({0: Edges([1], [2])}), "0, 1 or FLOATING"),
        (lambda: CableModel({}), "use a Cable"),
        (lambda: SampledCable(Cable(lanes=3), clock_hz=40e6).step(slots(WORDS)), "more than 3"),
        (step_twice, "in the past"),
        (lambda: SampledCable(Cable(skew_ps={0: -30e3}), clock_hz=40e6), "under a clock period"),
        (
            lambda: SampledCable(Cable(), clock_hz=40e6).step(
                Block({"txout": [0], "txclk_out": 99})
            ),
            "one value a slot",
        ),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
