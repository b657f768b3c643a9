from dataclasses import replace

import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.analog import (
    AnalogModel,
    OutputErrors,
    draw_errors,
    measure_levels,
    measure_linearity,
    measure_step,
    measure_tone,
)
from frontporch.models.cdk3404 import Cdk3404Board
from frontporch.models.ths8134 import Ths8134Board
from tests.models.analog.signals import STANDARDS
from tests.support import step_in_pieces

CDK, THS = Cdk3404Board(), Ths8134Board()
RAMP = np.arange(256)


def currents(board, codes):
    """The digital model's output for `codes` on all three inputs, with sync on green."""
    red, green, blue = board.dac.pins
    units = np.rint(np.asarray(codes) * (1023 / 255 if board is THS else 1)).astype(np.uint16)
    return Block({red: units, green: units + (438 if board is THS else 112), blue: units})


def sine(hz, dbfs=0.0, rows=16384):
    return np.rint(
        127.5 + 127.5 * 10 ** (dbfs / 20) * np.sin(2 * np.pi * hz / 80e6 * np.arange(rows))
    )


def tone(codes, band_hz=None, **options):
    volts = AnalogModel(THS, clock_hz=80e6, **options).step(currents(THS, codes))
    return measure_tone(volts["agy"], clock_hz=80e6, band_hz=band_hz)


@pytest.mark.parametrize("excess_droop", [False, True])
@pytest.mark.parametrize(
    ("board", "codes", "delay_ns", "edge_ns", "settling_ns"),
    [
        (CDK, (0, 255), 1.6, 0.6, 2.5),
        (CDK, (255, 0), 1.6, 0.4, 2.5),
        (THS, (0, 255), 9, 2, 5),
        (THS, (255, 0), 9, 2, 5),
    ],
)
def test_delay_rise_fall_and_settling(board, codes, delay_ns, edge_ns, settling_ns, excess_droop):
    model = AnalogModel(board, clock_hz=80e6, samples_per_clock=2500, excess_droop=excess_droop)
    volts = model.step(currents(board, np.repeat(codes, 5)))[board.dac.pins[0]]
    step = measure_step(model.time_ns(10)[3:], volts[3:])
    # The level of row 5 is launched by edge 4, at 50 ns.
    assert (step.middle_ns - 50, step.edge_ns, step.settling_ns) == pytest.approx(
        (delay_ns, edge_ns, settling_ns), abs=0.01
    )


@pytest.mark.parametrize(
    ("khz", "sinc_db", "excess_db"),
    [
        (500, 0, 0),
        (5000, -0.056, -0.02),
        (10000, -0.22, -0.08),
        (20000, -0.91, -0.29),
        (30000, -2.11, -0.39),
        (40000, -3.92, -0.40),
    ],
)
def test_ths8134_table_5(khz, sinc_db, excess_db):
    codes = sine(khz * 1e3 - 47e3)  # Just under, since at 40 MHz a tone and its image are one.
    instant = replace(THS.dac, rise_ns=0.001, fall_ns=0.001, settling_ns=0.002)
    held = tone(codes, samples_per_clock=32, dac=instant).amplitude_v
    real = tone(codes, samples_per_clock=32, excess_droop=True).amplitude_v
    assert 20 * np.log10(held / 0.3501) == pytest.approx(sinc_db, abs=0.02)
    assert 20 * np.log10(real / held) == pytest.approx(excess_db, abs=0.02)


def test_an_ideal_sine_measures_as_theory_says():
    full = tone(sine(1.0213e6, rows=1 << 17))
    assert full.frequency_hz == pytest.approx(1.0213e6, abs=10)
    assert full.amplitude_v == pytest.approx(0.35, abs=0.001)
    assert (full.snr_db, full.sinad_db) == pytest.approx([6.02 * 8 + 1.76] * 2, abs=0.25)
    # A fast tone's quantization noise is white, so a narrow band has only its share of it.
    narrow = tone(sine(7.0213e6, -1, rows=1 << 17), band_hz=8.8e6)
    assert narrow.snr_db == pytest.approx(49.92 - 1 + 10 * np.log10(40 / 8.8), abs=0.7)


def test_snr_and_sfdr_under_the_datasheets_conditions():
    codes = sine(1.0213e6, -1)
    ideal = tone(codes, band_hz=8.8e6)
    assert ideal.snr_db > 53 and ideal.sfdr_db > 62
    typical = draw_errors(replace(THS.dac, inl_lsb=0.2, dnl_lsb=0.2), 0)
    real = tone(codes, band_hz=8.8e6, errors=typical)
    assert 53 < real.sinad_db < ideal.sinad_db and real.sfdr_db > 62


def test_noise_and_a_spur_that_were_put_in_are_recovered():
    turns = 2 * np.pi * 0.01234 * np.arange(32768)
    noise = np.random.default_rng(0).normal(0, 1e-3 / 2**0.5, len(turns))
    found = measure_tone(np.sin(turns) + 0.01 * np.sin(3 * turns) + noise, clock_hz=80e6)
    assert (found.snr_db, found.sfdr_db, found.sinad_db) == pytest.approx((60, 40, 39.96), abs=0.15)


def test_a_bow_makes_the_second_harmonic_that_theory_says():
    bow = OutputErrors(inl_lsb=2 * ((RAMP - 127.5) / 127.5) ** 2)  # 1 LSB at twice the frequency.
    found = tone(sine(1.0213e6), errors={"agy": bow})
    assert found.sfdr_db == pytest.approx(20 * np.log10(127.5), abs=0.2)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("board", "inl", "dnl", "mismatch"), [(CDK, 0.5, 0.5, 0.025), (THS, 1.2, 1, 0.05)]
)
def test_seeded_errors_are_within_the_limits_and_are_recovered(board, inl, dnl, mismatch, seed):
    errors, codes = draw_errors(board.dac, seed), np.random.default_rng(seed).permutation(RAMP)
    volts = AnalogModel(board, clock_hz=50e6, errors=errors).step(currents(board, codes))
    gains = []
    for pin, put_in in errors.items():
        found = measure_linearity(codes, volts[pin])
        assert found.inl_lsb == pytest.approx(put_in.inl_lsb, abs=1e-3)
        assert found.dnl_lsb == pytest.approx(put_in.dnl_lsb, abs=1e-3)
        assert found.lsb_v * 255 / 0.7 == pytest.approx(put_in.gain, abs=5e-4)
        assert inl / 8 < abs(found.inl_lsb).max() <= inl
        assert dnl / 8 < abs(found.dnl_lsb).max() <= dnl
        assert np.array_equal(put_in.inl_lsb, draw_errors(board.dac, seed)[pin].inl_lsb)
        gains.append(found.lsb_v)
    assert 1 < max(gains) / min(gains) <= 1 + mismatch


@pytest.mark.parametrize(
    ("pedestal", "raised"), [("green", "agy"), ("all", "agy abpb"), ("none", "")]
)
def test_an_ideal_converter_is_linear(pedestal, raised):
    units = currents(THS, RAMP)["abpb"]
    block = Block({pin: units + 438 * (pin in raised) for pin in THS.dac.pins} | {"arpr": 0})
    volts = AnalogModel(THS, clock_hz=80e6, pedestal=pedestal).step(block)
    for pin in ("agy", "abpb"):
        assert abs(measure_linearity(RAMP, volts[pin]).inl_lsb).max() < 1e-3


def test_skew_moves_one_output():
    errors = {"iob": OutputErrors(inl_lsb=np.zeros(256), skew_ns=0.3)}
    model = AnalogModel(CDK, clock_hz=100e6, samples_per_clock=500, errors=errors)
    volts = model.step(currents(CDK, [0, 255]))
    red, blue = (measure_step(model.time_ns(2), volts[pin]).middle_ns for pin in ("ior", "iob"))
    assert (red, blue) == pytest.approx((1.6, 1.9), abs=0.001)


@pytest.mark.parametrize(
    ("board", "name", "blanking_v", "positive_v", "ratio"),
    [
        (THS, "720p60", 0.3, 0.6, 7 / 3),
        (THS, "525i", 0.3, None, 7 / 3),
        (CDK, "576p", 0.307, None, 2.277),
    ],
)
def test_levels_and_the_7_to_3_ratio(board, name, blanking_v, positive_v, ratio):
    standard = STANDARDS[name]
    rows = 60 * standard.clocks
    white = standard.place(np.full((standard.height, standard.width), 255))[:rows]
    pins, green = currents(board, white), board.dac.pins[1]
    pulses = np.sign(standard.sync_v()[:rows]).astype(int) * board.dac.sync_units
    model = AnalogModel(board, clock_hz=74.25e6, samples_per_clock=2)
    levels = measure_levels(model.step(pins | {green: pins[green] + pulses})[green])
    assert (levels.tip_v, levels.blanking_v, levels.positive_v, levels.peak_v) == pytest.approx(
        (0, blanking_v, positive_v, blanking_v + 0.7), abs=0.001
    )
    assert levels.video_to_sync == pytest.approx(ratio, abs=0.003)


@pytest.mark.parametrize("board", [CDK, THS])
def test_cuts_do_not_matter(board):
    block = currents(board, np.random.default_rng(0).integers(0, 256, 300))
    errors = draw_errors(board.dac, 1)
    options = {"clock_hz": 180e6, "samples_per_clock": 5, "errors": errors, "excess_droop": True}
    whole = AnalogModel(board, **options).step(block)
    assert step_in_pieces(AnalogModel(board, **options), block) == whole


@pytest.mark.parametrize(
    ("board", "rules"),
    [
        (THS, []),
        (Ths8134Board(vref_v=1.62), []),
        (Ths8134Board(rfs_ohm=360, load_ohm=75), []),
        (Ths8134Board(vref_v=1.63), ["dac-current-limit", "dac-compliance"]),
        (Ths8134Board(rfs_ohm=355, load_ohm=25), ["dac-current-limit"]),
        (Ths8134Board(load_ohm=100), ["dac-compliance"]),
        (CDK, []),
        (Cdk3404Board(rref_ohm=300), ["dac-current-limit"]),
        (Cdk3404Board(load_ohm=150), ["dac-compliance"]),
        (Cdk3404Board(vref_v=0.9), ["dac-reference"]),
    ],
)
def test_limits_of_the_board(board, rules):
    assert [finding.rule for finding in board.check()] == rules


def test_a_board_without_sync_has_more_room():
    assert Cdk3404Board(rref_ohm=300).check(sync=False) == []


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: AnalogModel(THS, clock_hz=0), "clock_hz"),
        (lambda: AnalogModel(THS, clock_hz=1e6, samples_per_clock=0), "samples_per_clock"),
        (lambda: AnalogModel(THS, clock_hz=1e6, errors=draw_errors(CDK.dac, 0)), "output 'ior'"),
        (lambda: AnalogModel(THS, clock_hz=1e6, dac=replace(THS.dac, rise_ns=6)), "in that order"),
        (lambda: AnalogModel(CDK, clock_hz=1e6).step(currents(CDK, [256])), "0 to 367"),
        (lambda: OutputErrors(inl_lsb=np.zeros(3)), "256 values"),
        (lambda: measure_levels(np.zeros(100)), "no line syncs"),
        (lambda: measure_linearity(RAMP[1:], RAMP[1:] / 400), "every code"),
        (lambda: measure_linearity(RAMP, np.zeros(256)), "does not rise"),
        (lambda: measure_tone(np.zeros(9999), clock_hz=1e6), "too little"),
        (lambda: measure_tone(sine(2e4), clock_hz=80e6), "too slow"),
        (lambda: measure_step(RAMP, np.zeros(256)), "no step"),
    ],
)
def test_bad_input_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()
