import tracemalloc

import numpy as np
import pytest

from frontporch.models import InputError
from frontporch.models.scanner import Scanner, Sensor
from frontporch.models.vsp3200 import Config, Vsp3200Board

EVERY = [(part, config) for part in ("vsp3200", "vsp3210") for config in Config.every(part)]


@pytest.mark.parametrize("assumptions", ["default", "alternate"])
@pytest.mark.parametrize(("part", "config"), EVERY, ids=[f"{p}-{c.word:02x}" for p, c in EVERY])
def test_an_ideal_sensor_meets_the_closed_formula(part, config, assumptions):
    random = np.random.default_rng(config.word)
    page = random.random((2, 16, 3))
    offsets, gains = random.integers(300, 700, 3), random.integers(0, 64, 3)
    scanner = Scanner(
        Sensor.ideal(pixels=16, white_v=0.8),
        part=part,
        assumptions=assumptions,
        board=Vsp3200Board(vref_v=1.2),
        line_clamp=assumptions == "alternate",
    )
    for address, value in enumerate([config.word, *offsets.tolist(), *gains.tolist()]):
        scanner.write(address, value)

    range_v = 2.4 if config.external_reference else 3 if config.high_reference else 2
    input_v = page * 0.8 * 0.1e-6 / (0.1e-6 + 4e-12) + (offsets - 512) / 1024
    expected = np.clip(input_v * 80 / (80 - gains) / range_v * 65536, 0, 65535)
    if config.one_channel:
        expected = expected[..., [["red", "green", "blue"].index(config.channel)] * 3]
    assert abs(scanner.scan_picture(page) - expected).max() <= 1
    assert list(scanner.findings) == []


@pytest.mark.parametrize("latency", [1, 16])
def test_the_gap_drains_any_latency(latency):
    scanner = Scanner(Sensor.ideal(pixels=3, white_v=1), assumptions=f"adc_latency={latency}")
    scanner.write(0, 0x08)
    assert scanner.scan(1, 2).tolist() == [[[16383] * 3] * 3] * 2


def test_broken_rules_are_collected():
    scanner = Scanner(part="vsp3210", clock_hz=50e6)
    scanner.scan(0)
    assert {finding.rule for finding in scanner.findings} == {
        "vsp3200-d7-not-set",
        "vsp3200-sample-rate",
    }


def test_a_scan_that_broke_off_is_not_carried_on():
    scanner = Scanner()
    with pytest.raises(InputError, match="use 0 to 1"):
        scanner.scan(2)
    with pytest.raises(InputError, match="make a new Scanner"):
        scanner.scan(1)


def test_long_lines_in_flat_memory():
    def beyond_the_picture(lines):
        scanner = Scanner(Sensor(pixels=10_000), line_clamp=True)
        tracemalloc.start()
        try:
            picture = scanner.scan(1, lines)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        assert picture.shape == (lines, 10_000, 3)
        assert picture.min() > 0
        assert list(scanner.findings) == []
        return peak - picture.nbytes

    assert beyond_the_picture(12) < beyond_the_picture(3) + 100_000
