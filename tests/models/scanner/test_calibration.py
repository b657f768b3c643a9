import asyncio
from itertools import cycle

import numpy as np
import pytest

from frontporch.models import InputError
from frontporch.models.scanner import (
    Scan,
    Scanner,
    Sensor,
    Write,
    calibrate,
    calibrate_async,
    calibration_steps,
)
from frontporch.models.vsp3200 import Config, Vsp3200Board


def calibrated(sensor=None, seed=0):
    scanner = Scanner(sensor, seed=seed)
    return scanner, calibrate(scanner.write, scanner.scan)


def assert_on_target(scanner, result, channels=slice(None)):
    """Judged on fresh scans, not on what the procedure reports."""
    assert result.ok
    black = scanner.scan(0, 8).mean(axis=(0, 1))
    white = scanner.scan(1, 8).mean(axis=0).max(axis=0)
    gains = np.array(result.gains)
    step = (80 - gains) / (79 - gains) - 1
    assert (abs(black / 4096 - 1) <= 0.01)[channels].all()
    assert (abs(white / 61440 - 1) <= step)[channels].all()
    assert list(scanner.findings) == []


@pytest.mark.parametrize("seed", range(20))
def test_twenty_sensors(seed):
    assert_on_target(*calibrated(seed=seed))


def test_one_channel_with_an_external_reference():
    config = Config(external_reference=True, one_channel=True, channel="green", demultiplexed=True)
    scanner = Scanner(part="vsp3210", assumptions="alternate", board=Vsp3200Board(vref_v=1.2))
    result = calibrate(scanner.write, scanner.scan, config, vref_v=1.2)
    assert_on_target(scanner, result, channels=1)
    assert (result.gains[0], result.gains[2]) == (0, 0)


def test_it_begins_as_the_datasheet_does():
    steps = calibration_steps(Config(bgr=True))
    writes = [Write(*item) for item in enumerate([0x40, 0x200, 0x200, 0x200, 0, 0, 0])]
    assert [next(steps) for _ in range(8)] == [*writes, Scan(0, 4)]


def test_coroutines_get_the_same_result():
    scanner = Scanner()

    async def write(address, value):
        scanner.write(address, value)

    async def scan(light, lines):
        return scanner.scan(light, lines)

    result, plain = asyncio.run(calibrate_async(write, scan)), calibrated()[1]
    assert (result.offsets, result.gains, result.white) == (plain.offsets, plain.gains, plain.white)


@pytest.mark.parametrize(
    ("sensor", "rule", "words"),
    [
        (Sensor(lamp=0.2), "calibration-lamp-dim", "lamp is too dim"),
        (Sensor(lamp=0), "calibration-lamp-dim", "lamp is too dim"),
        (Sensor(lamp=2), "calibration-saturated", "saturates"),
        (Sensor(saturation_v=1.0), "calibration-ccd-saturated", "CCD itself saturates"),
        (Sensor(saturation_v=0.3), "calibration-ccd-saturated", "CCD itself saturates"),
        (Sensor(dark_v=1.4), "calibration-offset-range", "offset register"),
    ],
)
def test_a_failure_has_a_reason(sensor, rule, words):
    result = calibrated(sensor)[1]
    assert {finding.rule for finding in result.findings} == {rule}
    assert words in result.findings[0].message
    with pytest.raises(InputError, match=words):
        result.flatten(np.zeros((1, 64, 3)))


def test_an_even_white_is_not_taken_for_saturation():
    assert calibrated(Sensor.ideal())[1].ok


def test_the_grey_scan_can_be_left_out():
    scanner = Scanner(Sensor(saturation_v=1.0))
    assert calibrate(scanner.write, scanner.scan, grey=None).ok


def test_only_the_saturated_channel_is_named():
    scanner = Scanner(Sensor.ideal(lamp=2))
    tint = np.tile([0.5, 1, 0.5], (64, 1))
    result = calibrate(scanner.write, lambda light, n: scanner.scan_picture([light * tint] * n))
    assert [(f.rule, f.signal) for f in result.findings] == [("calibration-saturated", "green")]


def test_a_flickering_lamp_never_settles():
    scanner, flicker = Scanner(), cycle([1, 0.8])
    result = calibrate(scanner.write, lambda light, n: scanner.scan(light and next(flicker), n))
    assert [finding.rule for finding in result.findings] == ["calibration-unsettled"]


def test_flatten_gives_back_the_page():
    scanner, result = calibrated()
    page = np.random.default_rng(0).random((4, 64, 3))
    raw = scanner.scan_picture(page)
    assert abs(result.flatten(raw) / 65535 - page).max() < 0.015 < abs(raw / 65535 - page).mean()


def test_bad_input():
    with pytest.raises(InputError, match="give the external reference"):
        calibration_steps(Config(external_reference=True))
    with pytest.raises(InputError, match="grey is 1"):
        calibration_steps(grey=1)
    with pytest.raises(InputError, match="black_target"):
        calibration_steps(black_target=65000)
    with pytest.raises(InputError, match=r"return \(lines, pixels, 3\)"):
        calibrate(lambda *_: None, lambda *_: [1, 2, 3])
