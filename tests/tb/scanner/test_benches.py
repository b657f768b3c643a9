import json
import tracemalloc

import numpy as np
import pytest
from skimage import data

from frontporch.models import InputError
from frontporch.models.video import encode_png, load_picture
from frontporch.tb import run_benches
from frontporch.tb.bench.bench import Settings, find_bench
from frontporch.tb.bench.rig import Rig
from frontporch.tb.benches.scanner.page import choose_page
from tests.tb.support import errors, run_bench

CHIP_BENCHES = ["vsp3200", "vsp3210", "camera_link"]


def saved(folder, pixels):
    (folder / "page.png").write_bytes(encode_png(pixels))
    return folder / "page.png"


@pytest.mark.parametrize("name", CHIP_BENCHES)
def test_a_full_run_hits_every_bin(name):
    run = run_bench(name)
    assert run.findings == []
    assert run.passed
    assert [(g, b) for g, bins in run.coverage.items() for b, n in bins.items() if not n] == []


@pytest.mark.parametrize("name", CHIP_BENCHES)
def test_under_verilator(name):
    parameters = {} if name == "camera_link" else {"assumptions": "alternate"}
    run = run_bench(name, sim="verilator", short=True, parameters=parameters)
    assert run.findings == []
    assert run.passed


def test_a_photograph_comes_out_alike_under_both_simulators(tmp_path):
    page = data.astronaut()[100:200:12, 150:270:5]
    image, outcomes = saved(tmp_path, page), []
    for sim in "icarus", "verilator":
        (run,) = run_benches("scanner", sim=sim, image=image, out=tmp_path / sim).runs
        assert run.findings == []
        assert run.frames == ["scanner/before.png", "scanner/after.png"]
        assert (tmp_path / sim / "scanner/calibration.png").is_file()
        before, after = (load_picture(tmp_path / sim / name).pixels for name in run.frames)
        assert abs(after.astype(int) - page).mean() < 1
        assert abs(before.astype(int) - page).mean() > 20
        outcomes.append([run.measurements, run.cycles_checked, before.tolist(), after.tolist()])
    assert outcomes[0] == outcomes[1]
    assert json.loads((tmp_path / "icarus/result.json").read_text())["verdict"] == "pass"


def test_the_other_part_and_assumptions():
    parameters = {"part": "vsp3210", "assumptions": "alternate", "config": "0x9c", "pixels": 8}
    run = run_bench("scanner", short=True, parameters=parameters | {"line_clamp": True})
    assert run.findings == []
    assert run.measurements["mean_error_after"] < 1


@pytest.mark.parametrize(
    ("parameters", "rule"),
    [
        ({"lamp": 0.2}, "calibration-lamp-dim"),
        ({"lamp": 2.0}, "calibration-saturated"),
        ({"saturation_v": 0.9}, "calibration-ccd-saturated"),
        ({"clock_mhz": 50.0}, "vsp3200-sample-rate"),
    ],
)
def test_a_bad_scanner_is_told_why(parameters, rule):
    run = run_bench("scanner", sim="verilator", short=True, parameters=parameters)
    assert set(errors(run)) == {rule}


def test_a_picture_that_is_not_corrected_fails(monkeypatch):
    monkeypatch.setattr("frontporch.models.scanner.Calibration.flatten", lambda _, codes: codes)
    assert set(errors(run_bench("scanner", sim="verilator", short=True))) == {"picture-mismatch"}


def test_long_lines_in_flat_memory():
    def peak(lines):
        parameters = {"pixels": 10_000, "lines": lines, "config": "0x28"}
        tracemalloc.start()
        try:
            run = run_bench("scanner", sim="verilator", parameters=parameters)
            assert run.findings == []
            assert (run.measurements["width"], run.measurements["height"]) == (10000, lines)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few, many = peak(12), peak(28)  # Both fill every block that is under way.
    one_picture = 16 * 10_000 * 3 * 2
    assert many - few < 2 * one_picture


@pytest.mark.parametrize(
    ("picture", "parameters", "size", "one_channel"),
    [
        (data.page(), {}, (191, 384), True),
        (data.astronaut(), {}, (154, 154), False),
        (data.astronaut(), {"fit": False}, (512, 512), False),
        (data.page(), {"pixels": 96}, (48, 96), True),
        (np.tile(data.astronaut()[:3, :500], (1, 20, 1)), {}, (3, 10_000), False),
        (np.zeros((2, 20_000), np.uint8), {}, (2, 16_383), True),
    ],
)
def test_the_size_of_a_scan(picture, parameters, size, one_channel, tmp_path):
    settings = Settings(image=saved(tmp_path, picture), parameters=parameters)
    rig = Rig("scanner", find_bench("scanner"), settings)
    page, chosen = choose_page(rig, None)
    assert (page.shape[:2], chosen) == (size, one_channel)
    assert any("fitted from" in note for note in rig.run.notes) == (size != picture.shape[:2])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"config": "rgb"}, "config is 'rgb'"),
        ({"config": "0x100"}, "configuration word"),
        ({"config": "0x38"}, "0x38, which Table V does not document"),
        ({"config": "1"}, "0x01, which Table V does not document"),
        ({"config": "4", "vref_v": "2"}, "external reference"),
        ({"part": "vsp3100"}, "unknown part"),
        ({"pixels": "-1"}, "pixels is -1"),
        ({"lamp": "nan"}, "lamp is nan"),
    ],
)
def test_bad_parameters(parameters, message):
    with pytest.raises(InputError, match=message):
        run_bench("scanner", parameters=parameters)
