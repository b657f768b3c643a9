import json

import numpy as np
import pytest
from PIL import Image
from skimage import data
from skimage.metrics import peak_signal_noise_ratio

from frontporch.cli.main import main
from frontporch.models import InputError
from frontporch.models.video import load_picture
from tests.tb.benches.glitches import assert_glitch_is_caught
from tests.tb.support import errors, rewired, run_bench


def tiny(mode, substitute=None, **parameters):
    parameters["tiny"] = True
    return run_bench("broadcast", mode=mode, parameters=parameters, substitute=substitute)


def test_it_passes(sim):
    run = run_bench("broadcast", sim=sim, short=True)
    assert run.passed
    assert not run.findings
    assert run.timing == run.standard_timing


@pytest.mark.parametrize(
    ("mode", "size", "gbr", "ypbpr", "path", "least_db"),
    [
        ("1920x1080i@60", (1920, 1080), "frame-0000", "ypbpr422-2x8", "ypbpr422-2x8", 48.5),
        ("720p60", (1280, 720), "frame-0000", "ypbpr422-2x8", "ypbpr422-2x8", 46),
        ("576i", (720, 576), "gbr", "frame-0000", "bt656", 44),
    ],
)
def test_a_photograph_is_rebuilt(tmp_path, capsys, mode, size, gbr, ypbpr, path, least_db):
    photo, out = tmp_path / "photo.png", tmp_path / "out"
    Image.fromarray(data.coffee()).save(photo)
    command = ["sim", "broadcast", "--sim", "verilator", "--mode", mode]
    assert main([*command, "--image", str(photo), "--out", str(out)]) == 0
    (run,) = json.loads((out / "result.json").read_text())["runs"]
    assert run["findings"] == []
    assert run["frames"] == ["broadcast/frame-0000.png"]
    assert run["timing"] == run["standard_timing"]

    sent, measured = load_picture(photo, *size).pixels, run["measurements"]
    exact, lossy = (np.asarray(Image.open(out / f"broadcast/{name}.png")) for name in (gbr, ypbpr))
    assert np.array_equal(exact, sent)
    assert measured["gbr_picture"] == "exact"
    psnr_db = peak_signal_noise_ratio(sent, lossy)
    assert measured[f"{path}_psnr_db"] == pytest.approx(psnr_db, abs=0.01)
    assert psnr_db >= least_db > measured[f"{path}_psnr_floor_db"]

    # THS8134 Tables 8 and 9.
    levels = {"sync_tip_mv": 0, "blanking_mv": 300, "white_mv": 1000}
    levels |= {} if mode == "576i" else {"positive_sync_mv": 600}
    assert {k: v for k, v in measured.items() if k.endswith("_mv")} == pytest.approx(levels, abs=2)
    assert measured["video_to_sync"] == pytest.approx(7 / 3, abs=0.01)
    for plot in ("broadcast/line.png", "broadcast/vertical-interval.png"):
        assert plot in run["figures"]
        assert Image.open(out / plot).width > 1000
    assert ("line 623 is a half line" in capsys.readouterr().out) == (mode == "576i")


@pytest.mark.parametrize(("mode", "path"), [("1080p60", "gbr"), ("1080i60", "ypbpr422-1x8")])
def test_a_mode_past_80_msps_fails_for_that_alone_and_says_so_first(mode, path):
    run = tiny(mode, path=path)
    (finding,) = run.findings
    assert (finding.rule, finding.severity) == ("conversion-rate", "error")
    assert "148.5 MHz" in finding.message
    assert "80 MSPS" in finding.message
    assert "80 MSPS" in run.notes[0]


def test_a_chip_at_its_limits_is_not_exact_but_passes():
    run = tiny("720p60", path="gbr", errors="limits")
    assert run.passed
    assert 28 < run.measurements["gbr_psnr_db"] < 60


def test_chroma_blanked_at_code_0_falls_through_the_floor():
    options = {"path": "ypbpr444", "revision": "A"}
    assert tiny("720p60", **options).passed
    found = errors(tiny("720p60", sync="green", **options))
    assert list(found) == ["picture-psnr"]
    assert "revision B" in found["picture-psnr"].cause


@pytest.mark.parametrize("colour", ["black", "white", "blue"])
def test_a_flat_picture_passes_and_the_ratio_is_still_measured(tmp_path, colour):
    Image.new("RGB", (48, 8), colour).save(tmp_path / "flat.png")
    parameters = {"tiny": True, "path": "bt656"}
    run = run_bench("broadcast", mode="576i", image=tmp_path / "flat.png", parameters=parameters)
    assert run.passed
    assert run.measurements["video_to_sync"] == pytest.approx(7 / 3, abs=0.01)


def test_the_user_sets_the_floor():
    found = errors(tiny("720p60", path="ypbpr444", revision="A", min_psnr_db=70))
    assert found["picture-psnr"].expected == 70


@pytest.mark.parametrize(
    ("core", "port", "cycle"),
    [("broadcast", "abpb", 6000), ("rgb_to_ycbcr", "cr", 1234), ("chroma_subsampler", "y", 7999)],
)
def test_a_glitch_is_caught_at_its_cycle(core, port, cycle):
    assert_glitch_is_caught("broadcast", core, port, cycle)


@pytest.mark.parametrize(
    ("outputs", "rule"),
    [
        ({"abpb": "real_arpr", "arpr": "real_abpb"}, "picture-mismatch"),
        ({"agy": "2047"}, "analog-no-sync"),
    ],
)
def test_the_waveforms_alone_show_a_fault(outputs, rule):
    assert rule in errors(tiny("720p60", rewired("broadcast", outputs=outputs), path="gbr"))


@pytest.mark.parametrize(
    ("mode", "parameters", "message"),
    [
        ("640x480@60", {}, "no broadcast sync format"),
        ("720p60", {"path": "bt656"}, "use 525i or 625i"),
        ("720p60", {"path": "rgb"}, "auto, gbr"),
        ("720p60", {"min_psnr_db": "nan"}, "use a number of dB"),
    ],
)
def test_bad_input_is_refused(mode, parameters, message):
    with pytest.raises(InputError, match=message):
        run_bench("broadcast", mode=mode, parameters=parameters)
