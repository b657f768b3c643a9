import numpy as np
import pytest

from frontporch.models import InputError
from frontporch.models.cable import FLOATING, Edges
from frontporch.models.ds90cr28x import DS90CR282, DS90CR285, Ds90cr281Model, parallel_edges
from frontporch.models.pin_timing import BoardDelays
from tests.models.cable.wires import between, errors, joined, read, some_words, stretches, texts

TPPOS = {
    (20, "min"): "-0.2 6.3 12.8 20 27.2 34.5 42.2",
    (20, "typical"): "0.15 7.2 13.6 20.8 28 35.2 42.6",
    (20, "max"): "0.35 7.5 14.6 21.5 28.5 35.6 42.9",
    (40, "min"): "-0.1 2.9 6.1 9.7 13 17 20.3",
    (40, "typical"): "0.1 3.3 6.6 10.2 13.5 17.4 20.8",
    (40, "max"): "0.3 3.9 7.1 10.7 14.1 17.8 21.4",
    (40, "ideal"): "0 3.571 7.143 10.714 14.286 17.857 21.429",
}


def send(words, mhz=40, pins=None, **options):
    chip = Ds90cr281Model(**{"lock_time_ns": 0} | options)
    return chip.step(**parallel_edges(words, mhz * 1e6) | (pins or {})), chip.finish()


def rises(wire):
    return wire["clock"].times_ns[wire["clock"].levels == 1]


@pytest.mark.parametrize("mhz", [20, 33, 40])
def test_the_vectors_are_on_the_wire_two_slots_after_the_clock_lane_rises(mhz):
    words = some_words(17)
    wire, findings = send(words, mhz, clock_delay_ns=6)
    assert read(wire, 14, mhz, (2.5 + 2 / 7) * 1000 / mhz + 6) == texts(words[2:16])
    assert findings == []


@pytest.mark.parametrize(("chosen", "tccd"), [(5, 5), (None, 7.35), (9.7, 9.7)])
def test_tccd(chosen, tccd):
    wire, _ = send(some_words(6), clock_delay_ns=chosen)
    assert rises(wire) == pytest.approx(np.array([62.5, 87.5, 112.5, 137.5]) + tccd)


@pytest.mark.parametrize(("mhz", "column"), TPPOS)
def test_pulse_positions(mhz, column):
    # Lane 0 is 1010101 and then 0101010, so it changes with every bit.
    wire, _ = send([0x95, 0x4A] * 4, mhz, positions=column)
    rise = rises(wire)[2]
    seen = between(wire[0], rise - 1, rise + 1000 / mhz - 1).times_ns - rise
    assert seen == pytest.approx(list(map(float, TPPOS[mhz, column].split())), abs=0.001)


def test_tccs_lies_between_the_first_lane_and_the_last():
    wire, _ = send([0, 0xFFFFFFF] * 4, channel_skew_ps=350)
    assert np.ptp([wire[lane].times_ns[-1] for lane in range(4)]) == pytest.approx(0.35)


def test_the_pairs_float_for_10_ms():
    wire, findings = send(np.zeros(200_010, int), 20, lock_time_ns=None)
    assert 10e6 <= min(edges.times_ns[0] for edges in wire.values()) < 10e6 + 150
    assert not errors(findings)


def test_a_run_that_is_shorter_than_the_lock_time_fails_and_says_why():
    wire, (finding,) = send(some_words(100), lock_time_ns=None)
    assert not any(map(len, wire.values()))
    assert finding.rule == "ds90cr28x-pll-never-locked" and "shorten lock_time_ns" in finding.cause


def test_power_down_floats_the_pairs_after_tpdd_and_costs_the_lock_time():
    pwrdn_n = Edges([1003, 2000], [0, 1])
    wire, findings = send(some_words(120), pins={"pwrdn_n": pwrdn_n}, lock_time_ns=500)
    for edges in wire.values():
        floats = np.flatnonzero(edges.levels == FLOATING)
        assert edges.times_ns[floats].tolist() == [1103]
        assert 2500 < edges.times_ns[floats[0] + 1] < 2560
    assert rises(wire)[rises(wire) < 1103][-1] > 1078
    assert findings == []


def paused(edges):
    return Edges(edges.times_ns + 2000 * (edges.times_ns > 1000), edges.levels)


def test_a_stopped_clock_stills_the_pairs_and_costs_the_lock_time():
    pins = {pin: paused(edges) for pin, edges in parallel_edges(some_words(80), 40e6).items()}
    wire, findings = send([], pins=pins, lock_time_ns=500)
    assert not any(len(between(edges, 1020, 3500)) for edges in wire.values())
    assert wire["clock"].at(2000) == 0 and len(between(wire["clock"], 3500, 3600))
    assert {"ds90cr28x-pll-lock-lost", "clock-period"} <= {finding.rule for finding in findings}
    assert send([], pins=pins | {"pwrdn_n": Edges([800, 3001], [0, 1])})[1] == []


def port(period=25.0, high=0.5, change=0.52):
    """A clock that is high, and data that change, for and after these parts of a period."""
    starts = (np.arange(30) + 1) * period
    times = np.stack([starts, starts + high * period], axis=1).ravel()
    return {
        "txclk_in": Edges([0, *times], [0, *[1, 0] * 30]),
        "txin": Edges([0, *(starts + change * period)], range(31)),
    }


@pytest.mark.parametrize(
    ("good", "bad", "rule"),
    [
        ({"period": 25}, {"period": 24.9}, "clock-period"),
        ({"period": 50}, {"period": 50.1}, "clock-period"),
        ({"high": 0.35}, {"high": 0.34}, "clock-duty-cycle"),
        ({"high": 0.65}, {"high": 0.66}, "clock-duty-cycle"),
        ({"change": 17 / 25}, {"change": 17.1 / 25}, "setup-time"),
        ({"period": 50, "change": 36 / 50}, {"period": 50, "change": 36.1 / 50}, "setup-time"),
        ({"change": 2.5 / 25}, {"change": 2.4 / 25}, "hold-time"),
    ],
)
def test_the_limits_of_the_parallel_port(good, bad, rule):
    assert send([], pins=port(**good))[1] == []
    assert errors(send([], pins=port(**bad))[1]) == {rule}


def test_data_launched_by_the_clock_edge_need_the_boards_delays():
    pins = port(change=0)
    wire, (note,) = send([], pins=pins)
    assert note.rule == "timing-not-checked"
    assert wire == send([], pins=port(change=0.5))[0]
    assert send([], pins=pins, delays=BoardDelays(data_ns=(3, 9)))[1] == []
    assert errors(send([], pins=pins, delays=BoardDelays(data_ns=(2, 9)))[1]) == {"hold-time"}


def test_an_unknown_word_is_reported():
    assert errors(send(some_words(9), pins={"txin": Edges([0, 100], [1, FLOATING])})[1]) == {
        "ds90cr28x-undriven-input"
    }


def test_66_mhz_needs_a_faster_part():
    words = some_words(17)
    assert {"clock-period", "ds90cr28x-pll-never-locked"} <= errors(send(words, 66)[1])
    wire, findings = send(words, 66, chip=DS90CR285)
    assert read(wire, 14, 66, (2.5 + 2 / 7) * 1000 / 66 + 4.25) == texts(words[2:16])
    assert findings == []


@pytest.mark.parametrize("seed", range(4))
def test_cuts_do_not_matter(seed):
    pins = parallel_edges(some_words(100), 40e6)
    pins["pwrdn_n"] = Edges([0, 90, 700, 720, 1500, 1900], [0, 1] * 3)
    options = {"lock_time_ns": 100, "delays": BoardDelays(data_ns=(0, 6))}
    wire, findings = send([], pins=pins, **options)
    chip = Ds90cr281Model(**options)
    pieces = [
        chip.step(**{pin: between(e, *span) for pin, e in pins.items()}, until_ns=span[1])
        for span in stretches(2500, seed)
    ]
    assert joined(pieces) == wire and chip.finish() == findings
    assert errors(findings) == {"setup-time"}
    assert wire[0].times_ns[wire[0].levels == FLOATING].tolist() == [800, 1600]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clock_delay_ns": 4}, "has 5 to 9.7"),
        ({"channel_skew_ps": 400}, "TCCS is at most 350"),
        ({"positions": "typ"}, "use one of"),
        ({"lock_time_ns": -1}, "0 or more"),
        ({"chip": DS90CR282}, "no transmitter's table"),
        ({"delays": (1, 2)}, "use BoardDelays"),
        ({"words": [1 << 28]}, "does not fit"),
        ({"words": [0.5]}, "whole numbers"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        send(**{"words": [0]} | options)
