import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.scanner import LinearCcd, Scanner, ScannerTimingModel, Sensor
from tests.support import step_in_pieces


def signal(light, seed=0, **flaws):
    reset_v, video_v = LinearCcd(Sensor.ideal(pixels=4000, **flaws), seed=seed).read_line(light)
    return reset_v - video_v


def test_the_waveform_has_a_reset_and_a_video_level():
    ccd = LinearCcd(Sensor.ideal(pixels=1, dummy_pixels=1, black_pixels=0, white_v=2))
    ccd.show([[[1, 0.5, 0]]])
    clocks = {"sh": ([1] * 3 + [0] * 6) * 2, "rs": [1, 0, 0] * 6, "phi": [0, 0, 1] * 6}
    out = ccd.step(Block(clocks))
    empty = [5.3, 5, 5]
    for pin, video_v in {"rinp": 3, "ginp": 4, "binp": 5}.items():
        assert out[pin] == pytest.approx([*empty, 5.3, 5, video_v, *empty * 4])


def test_dummy_pixels_are_empty_and_black_ones_dark():
    dark, lit = signal(0, dark_v=0.1), signal(1, dark_v=0.1)
    assert not lit[:4].any()
    assert ((lit[4:8] > 0.05) & (lit[4:8] < 0.15)).all()
    assert np.allclose(dark[4:], lit[4])
    assert np.allclose(lit[8:] - dark[8:], 1.3)
    assert signal(0, dark_v=0.1, dark_spread_v=1e-3)[4:, 0].std() == pytest.approx(1e-3, rel=0.1)


def test_imbalance_falloff_non_uniformity_and_saturation():
    channels = signal(1, imbalance=0.2)[8] / 1.3
    assert len(set(channels)) == 3
    assert abs(channels - 1).max() <= 0.2
    shading = signal(1, falloff=0.3)[8:, 0] / 1.3
    assert shading[[0, 1000, 2000, -1]] == pytest.approx([0.7, 0.925, 1, 0.7], abs=1e-3)
    assert signal(1, non_uniformity=0.03)[8:].std() == pytest.approx(0.03 * 1.3, rel=0.05)
    assert signal(1, lamp=9).max() == pytest.approx(3.6)


@pytest.mark.parametrize("light", [0.25, 1])
def test_shot_noise_goes_with_the_root_of_the_charge(light):
    electrons = signal(light, electron_v=1e-5)[8:] / 1e-5
    assert electrons.var() == pytest.approx(130_000 * light, rel=0.05)


def test_cds_removes_reset_noise_but_not_read_noise():
    def spread_v(**noise):
        sensor = Sensor.ideal(pixels=2000, **noise)
        scanner = Scanner(sensor)
        scanner.write(1, 0x200)
        at_ccd = LinearCcd(sensor).read_line(0.5)[1][8:].std()
        return at_ccd, scanner.scan(0.5)[..., 0].std() * 2 / 65536

    assert spread_v(reset_noise_v=20e-3) == (pytest.approx(20e-3, rel=0.05), 0)
    assert spread_v(read_noise_v=1e-3) == pytest.approx((1e-3, 2**0.5 * 1e-3), rel=0.05)


def test_the_seed_decides_everything_and_the_cuts_nothing():
    timing = ScannerTimingModel()
    clocks = Block.join(map(timing.step, timing.request(3)))
    whole = LinearCcd(seed=1).step(clocks)
    assert step_in_pieces(LinearCcd(seed=1), clocks) == whole != LinearCcd(seed=2).step(clocks)
    ccd = LinearCcd()
    assert not np.array_equal(ccd.read_line(1), ccd.read_line(1))


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Sensor(pixels=0), "pixels is 0"),
        (lambda: Sensor(lamp=-1), "lamp is -1"),
        (lambda: Sensor(falloff=1), "below 1"),
        (lambda: LinearCcd().read_line(np.ones((5, 3))), r"use \(64, 3\)"),
        (lambda: LinearCcd().read_line(255), "use 0 to 1"),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
