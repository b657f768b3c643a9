import contextlib
import json
import re
import signal

import numpy as np
import psutil
import pytest
import pywellen
import skimage.data
from PIL import Image

from frontporch.cli.main import main
from frontporch.tb import bench_names
from frontporch.tb.bench.rig import Rig
from tests.cli.support import alive, frontporch, running, stored, wait_until
from tests.tb.support import rewired

# VESA DMT 0x04, with its borders counted as porch.
VGA = {"pixel_clock_hz": 25175000, "interlaced": False}
VGA |= {"h_active": 640, "h_front": 16, "h_sync": 96, "h_back": 48, "h_polarity": "-"}
VGA |= {"v_active": 480, "v_front": 10, "v_sync": 2, "v_back": 33, "v_polarity": "-"}


def test_a_photograph_comes_through_pixel_for_pixel(sim, tmp_path):
    photo = tmp_path / "café au lait.jpg"
    Image.fromarray(skimage.data.coffee()).resize((640, 480)).save(photo)
    done = frontporch("sim", "display", "--sim", sim, "--image", photo.name, cwd=tmp_path)
    result = stored(tmp_path / "out")
    (run,) = result["runs"]
    assert (result["format"], result["verdict"], run["findings"]) == (1, "pass", [])
    assert (run["simulator"], run["mode"], run["timing"]) == (sim, "640x480@60", VGA)
    assert run["cycles_checked"] >= 800 * 525
    assert run["frames"] == ["display/frame-0000.png"]
    assert np.array_equal(Image.open(tmp_path / "out" / run["frames"][0]), Image.open(photo))
    assert "640/16/96/48" in done.stdout
    assert "out/display/frame-0000.png" in done.stdout
    assert re.search(r"(?m)^display(: \d+ %| \.\.\.)$", done.stderr)


def test_with_no_bench_the_others_get_a_short_pass(tmp_path):
    Image.new("RGB", (99, 77), "teal").save(tmp_path / "teal.bmp")
    arguments = ["--mode", "25 16 18 20 22 4 5 6 8", "--image=teal.bmp", "--frames=3"]
    done = frontporch("sim", *arguments, cwd=tmp_path)
    first, *others = stored(tmp_path / "out")["runs"]
    assert sorted(run["name"] for run in [first, *others]) == bench_names()
    assert (first["name"], first["timing"]["h_active"], len(first["frames"])) == ("display", 16, 1)
    assert all("--short" in run["rerun"] and run["cycles_checked"] for run in others)
    assert "teal.bmp was fitted from 99x77" in done.stdout
    lines = done.stdout.splitlines()[-len(others) - 1 : -1]
    assert [line.split(": pass, ")[0] for line in lines] == [run["name"] for run in others]


def test_waves_are_kept(tmp_path):
    frontporch("sim", "cdk3404", "--short", "--waves", "--out", "my öut", cwd=tmp_path)
    (name,) = stored(tmp_path / "my öut")["runs"][0]["waves"]
    variables = pywellen.Waveform(str(tmp_path / "my öut" / name)).all_vars()
    assert any(variable.full_name.endswith("dut.iog") for variable in variables)


def test_a_failed_check_exits_with_1_and_says_how_to_rerun(tmp_path, monkeypatch, capsys):
    fault, design = rewired("cdk3404", inputs={"r": "b", "b": "r"}), Rig.design
    monkeypatch.setattr(Rig, "design", lambda rig, core, *a: fault(core, design(rig, core, *a)))
    assert main(["sim", "cdk3404", "--short", "--seed=7", f"--out={tmp_path}"]) == 1
    printed = capsys.readouterr().out
    assert "likely cause: red and blue are swapped (explains every mismatch)" in printed
    assert "rerun: frontporch sim cdk3404 --seed 7 --short --waves" in printed
    assert stored(tmp_path)["verdict"] == "fail"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["dispaly"], "did you mean display"),
        (["--sim=modelsim"], "unknown simulator 'modelsim'"),
        (["--mode=640x480@7000x"], "640x480@7000x"),
        (["--image=missing.png"], "missing.png"),
        (["vsp3210", "--image=missing.png"], "missing.png"),
        (["vsp3210", "--mode=nonsense"], "nonsense"),
        (["--frames=0"], "frames is 0"),
        (["--seed=-1"], "seed is -1"),
        (["display", "-p", "pixel_map=vesa"], "pixel map 'vesa'"),
        (["display", "--transport=compiled"], "transport for icarus"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_no_earlier_pass(tmp_path, capsys, arguments, message):
    assert main(["sim", *arguments, f"--out={tmp_path}"]) == 2
    assert message in capsys.readouterr().err
    assert message in stored(tmp_path)["error"]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_no_process_and_no_pass(tmp_path, how):
    def simulators():
        with contextlib.suppress(psutil.NoSuchProcess):
            return [child for child in psutil.Process(run.pid).children() if child.name() == "vvp"]

    frontporch("sim", "cdk3404", "--short", cwd=tmp_path)
    with running("sim", "cdk3404", "--frames=1000", cwd=tmp_path) as run:
        (simulator,) = wait_until(simulators, "the simulator runs")
        run.send_signal(how)
        assert "Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == (-how if how == signal.SIGKILL else 2)
    wait_until(lambda: not alive(simulator), "the simulator has ended")
    assert stored(tmp_path / "out")["verdict"] == "error"


def test_list_and_modes(capsys):
    assert main(["list", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert {"display", "video_timing", "channel_link", "cdk3404"} <= set(listed["benches"])
    assert {"video_timing", "channel_link_tx", "channel_link_rx", "cdk3404"} <= set(listed["cores"])
    assert main(["list"]) == main(["modes"]) == 0
    assert "pixel_map=vesa-24" in capsys.readouterr().out
    assert main(["modes", "DMT:0x04", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == [{"name": "640x480@60", **VGA}]


def test_export_replaces_only_its_own_files(tmp_path, capsys):
    file = tmp_path / "link.v"
    assert main(["export", "channel_link_tx", "-o", str(file)]) == 0
    assert main(["export", "channel_link_tx", "-p", "width=21", "-o", str(file)]) == 0
    assert "input [20:0] txin;" in file.read_text()
    file.write_text("module mine; endmodule\n")
    assert main(["export", "cdk3404", "-o", str(file)]) == 2
    assert "frontporch did not write it" in capsys.readouterr().err
    assert file.read_text() == "module mine; endmodule\n"


def test_export_into_a_folder(tmp_path):
    assert main(["export", "cdk3404", "-o", str(tmp_path)]) == 0
    assert main(["export", "cdk3404", "-o", f"{tmp_path}/new/"]) == 0
    for folder in tmp_path, tmp_path / "new":
        assert "module cdk3404(" in (folder / "cdk3404.v").read_text()


def test_the_summary_says_when_a_raster_is_interlaced(tmp_path, capsys):
    mode = "25 24 26 29 33 8 10 14 19 interlace"
    assert main(["sim", "cdk3404", "--mode", mode, f"--out={tmp_path}"]) == 0
    assert "h 24/2/3/4 -, v 8/1/2/2 -, interlaced" in capsys.readouterr().out
