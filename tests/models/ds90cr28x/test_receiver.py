import numpy as np
import pytest

from frontporch.models import InputError
from frontporch.models.cable import Cable, CableModel, Edges
from frontporch.models.ds90cr28x import (
    DS90CR281,
    DS90CR285,
    DS90CR288A,
    Ds90cr281Model,
    Ds90cr282Model,
    parallel_edges,
)
from tests.models.cable.wires import between, errors, ideal_wire, some_words, stretches

WORDS = some_words(200)
NOISE = np.random.default_rng(1).integers(0, 1 << 28, 1500).tolist()


def receive(wire, cable=None, pwrdn_n=None, **options):
    chip = Ds90cr282Model(**{"lock_time_ns": 0} | options)
    wire = CableModel(cable).step(wire) if cable else wire
    return chip.step(wire, pwrdn_n=pwrdn_n or Edges()), chip.finish()


def from_a_chip(mhz, **options):
    return Ds90cr281Model(lock_time_ns=0, **options).step(**parallel_edges(NOISE, mhz * 1e6))


@pytest.mark.parametrize("mhz", [20, 33, 40])
@pytest.mark.parametrize(("chosen", "rccd"), [(7.6, 7.6), (None, 9.75), (11.9, 11.9)])
def test_each_vector_is_strobed_two_periods_and_rccd_after_the_rise_in_it(mhz, chosen, rccd):
    out, findings = receive(ideal_wire(WORDS, mhz), clock_delay_ns=chosen)
    strobes = out.rxclk_out.times_ns[out.rxclk_out.levels == 1]
    assert strobes == pytest.approx((np.arange(1, 198) + 5 / 7 + 2) * 1000 / mhz + rccd)
    assert out.rxout.at(strobes).tolist() == out.words.tolist() == WORDS[1:198]
    assert np.array_equal(out.times_ns, strobes) and findings == []


@pytest.mark.parametrize(
    ("mhz", "rcoh", "rcol", "rsrc", "rhrc"), [(20, 19, 21.5, 14, 16), (40, 6, 10.5, 4.5, 6.5)]
)
def test_the_outputs_meet_the_table(mhz, rcoh, rcol, rsrc, rhrc):
    out, _ = receive(ideal_wire(WORDS, mhz))
    widths, changes = np.diff(out.rxclk_out.times_ns), out.rxout.times_ns
    assert widths[0::2].min() >= rcol and widths[1::2].min() >= rcoh
    assert (out.times_ns - changes[:-1]).min() >= rsrc
    assert changes[1:] - out.times_ns == pytest.approx(rhrc)


def test_nothing_comes_for_10_ms():
    out, findings = receive(ideal_wire([0] * 200_010, 20), lock_time_ns=None)
    assert 10e6 < out.rxout.times_ns[0] < 10e6 + 200 and findings == []
    assert errors(receive(ideal_wire(WORDS), lock_time_ns=None)[1]) == {
        "ds90cr28x-pll-never-locked"
    }


def test_the_outputs_stand_still_while_the_clock_does():
    halves = ideal_wire(WORDS[:40]), ideal_wire(WORDS[:60], start_ns=3000)
    wire = {lane: Edges.join(half[lane] for half in halves) for lane in halves[0]}
    out, findings = receive(wire, lock_time_ns=500)
    assert not len(between(out.rxout, 1020, 3500)) and not len(between(out.rxclk_out, 1020, 3500))
    assert (out.rxout.at(2000), out.rxclk_out.at(2000)) == (WORDS[38], 0)
    assert out.words[-30:].tolist() == WORDS[28:58]
    assert [(f.rule, f.severity) for f in findings] == [("ds90cr28x-pll-lock-lost", "warning")]


def test_power_down_holds_the_outputs_after_rpdd_and_costs_the_lock_time():
    out, findings = receive(ideal_wire(WORDS), None, Edges([1010, 3000], [0, 1]), lock_time_ns=500)
    for edges in (out.rxout, out.rxclk_out):
        assert len(between(edges, 1980, 2010)) and not len(between(edges, 2010, 3500))
        assert len(between(edges, 3500, 3600))
    assert out.rxout.at(2500) == WORDS[78] and findings == []


@pytest.mark.parametrize(("mhz", "rskm"), [(20, 1100), (40, 700)])
@pytest.mark.parametrize("positions", ["typical", "ideal"])
@pytest.mark.parametrize("sign", [1, -1])
def test_skew_and_jitter_share_rskm(mhz, rskm, positions, sign):
    wire = from_a_chip(mhz, positions=positions, channel_skew_ps=350)
    for part in (0, 0.5, 1):
        cable = Cable(skew_ps={"clock": sign * part * rskm}, jitter_ps=(1 - part) * rskm)
        out, findings = receive(wire, cable)
        assert out.words.tolist() == NOISE[2:-3] and findings == []
    _, findings = receive(wire, Cable(skew_ps={"clock": sign * (rskm + 10)}))
    assert errors(findings) == {"ds90cr28x-sampling-window"}
    assert (
        receive(wire, Cable(skew_ps={"clock": sign * (rskm + 200)}))[0].words.tolist()
        != NOISE[2:-3]
    )


@pytest.mark.parametrize("mhz", [20, 30, 40])
@pytest.mark.parametrize("positions", ["min", "max"])
def test_the_corners_of_tppos_arrive(mhz, positions):
    out, findings = receive(from_a_chip(mhz, positions=positions))
    assert out.words.tolist() == NOISE[2:-3] and findings == []


def test_the_pair_of_chips_takes_three_periods_and_tccd_and_rccd():
    out, _ = receive(from_a_chip(40, clock_delay_ns=5), clock_delay_ns=8)
    assert out.times_ns[out.words == NOISE[10]] == pytest.approx(10.5 * 25 + 3 * 25 + 5 + 8)


def test_a_late_lane_is_named():
    _, (finding,) = receive(ideal_wire(WORDS), Cable(skew_ps={2: 1000}))
    assert (finding.rule, finding.signal) == ("ds90cr28x-sampling-window", "rxin[2]")


def test_a_swapped_clock_pair_is_reported():
    out, findings = receive(ideal_wire(WORDS), Cable(swapped_pairs=["clock"]))
    assert errors(findings) == {"ds90cr28x-clock-lane-shape"} and 0x5555555 not in out.words


def test_an_open_lane_is_reported_and_reads_high():
    out, findings = receive(ideal_wire([0] * 20) | {0: Edges()})
    assert errors(findings) == {"ds90cr28x-undriven-input"} and set(out.words) == {0xDF}


@pytest.mark.parametrize("mhz", [19.9, 40.3, 65])
def test_a_clock_out_of_range_is_reported(mhz):
    assert "clock-period" in errors(receive(ideal_wire(WORDS, mhz))[1])


def test_the_faster_parts():
    out, findings = receive(ideal_wire(WORDS, 85), Cable(skew_ps={0: 290}), chip=DS90CR288A)
    assert out.words.tolist() == WORDS[1:198] and findings == []
    _, findings = receive(ideal_wire(WORDS, 85), Cable(skew_ps={0: 500}), chip=DS90CR288A)
    assert errors(findings) == {"ds90cr28x-sampling-window"}
    out, findings = receive(from_a_chip(66, chip=DS90CR285), chip=DS90CR288A)
    assert out.words.tolist() == NOISE[2:-3] and findings == []


@pytest.mark.parametrize("seed", range(4))
def test_cuts_do_not_matter(seed):
    cable = CableModel(Cable(skew_ps={1: 1200}, jitter_ps=500))
    wire = cable.step(ideal_wire(WORDS), plugged=Edges([3000, 3400], [0, 1]))
    pwrdn_n = Edges([500, 1800], [0, 1])
    whole, findings = receive(wire, None, pwrdn_n, lock_time_ns=100)
    chip, pieces = Ds90cr282Model(lock_time_ns=100), []
    for span in stretches(5000, seed):
        piece = {lane: between(edges, *span) for lane, edges in wire.items()}
        pieces.append(chip.step(piece, pwrdn_n=between(pwrdn_n, *span), until_ns=span[1]))
    assert Edges.join(piece.rxout for piece in pieces) == whole.rxout
    assert Edges.join(piece.rxclk_out for piece in pieces) == whole.rxclk_out
    assert np.concatenate([piece.words for piece in pieces]).tolist() == whole.words.tolist()
    assert chip.finish() == findings != []


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="no receiver's table"):
        Ds90cr282Model(chip=DS90CR281)
    with pytest.raises(InputError, match="unknown lane 'clk'"):
        receive({"clk": Edges()})
    with pytest.raises(InputError, match="0, 1 or FLOATING"):
        receive({0: Edges([1], [7])})
