import base64
import io
import json
import os
import re
import shutil
import subprocess
from html import unescape
from html.parser import HTMLParser

import numpy as np
import pytest
from junitparser import Error, Failure, JUnitXml
from PIL import Image

from frontporch.cli.report import REPORTS
from frontporch.cli.report.page import MAX_SECTIONS
from frontporch.cli.report.waveform import lay_out
from frontporch.models.finding import Finding
from frontporch.models.video import encode_png, parse_mode
from frontporch.tb import Result, Run
from frontporch.tb.bench.bench import Settings, find_bench
from frontporch.tb.bench.rig import Rig
from frontporch.tb.results.output import recording
from tests.tb.support import rewired

NASTY = "<script>alert(1)</script> \"'><img src=x> {{ 7 * 7 }} &amp; ]]> \x00\x1b[0m\udc80\uffff"
SHOWN = NASTY[: NASTY.index("\x00")] + r"\x00\x1b[0m\udc80\uffff"


class Page(HTMLParser):
    def __init__(self, result, folder):
        super().__init__()
        self.tags, self.text = [], ""
        self.html = REPORTS["report.html"](result, folder)
        self.feed(self.html.encode().decode())
        self.words = " ".join(self.text.partition("frontporch")[2].split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += f" {data}"

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]


def junit(result, folder):
    [suite] = JUnitXml.fromstring(REPORTS["junit.xml"](result, folder).encode())
    return suite


def finding(severity="error", **details):
    return Finding(**{"rule": "some-rule", "severity": severity, "message": "it broke"} | details)


@pytest.fixture(scope="module")
def broken(tmp_path_factory):
    """The folder of a real run of three frames, with red and blue swapped."""
    folder = tmp_path_factory.mktemp("broken")
    with recording(folder, REPORTS) as (result, output):
        swap = rewired("cdk3404", inputs={"r": "b", "b": "r"})
        settings = Settings(short=True, frames=3)
        rig = Rig("cdk3404", find_bench("cdk3404"), settings, output=output, substitute=swap)
        rig.save_figure("plot", "A plot", lambda: encode_png(np.zeros((30, 50), np.uint16)))
        rig.run.measurements["white_v"] = 0.7
        result.runs.append(rig.execute())
    return folder


def test_a_failure_has_every_part_in_order_and_needs_no_other_file(broken):
    page = Page(Result.load(broken / "result.json"), broken)
    assert page.html == (broken / "report.html").read_text()
    parts = (
        "fail cdk3404",
        "Likely cause: red and blue are swapped",
        "frontporch sim cdk3404 --frames 3 --seed 1 --short --waves",
        "Frames",
        "H front porch, clocks 3 3",
        "Expected cdk3404/expected.png Observed cdk3404/frame-0000.png Difference",
        "The whole raster",
        "Around the first fault",
        "in blank_n",
        "expected ior",
        "A plot",
        "white_v 0.7",
        "Functional coverage",
    )
    assert re.search(".*".join(map(re.escape, parts)), page.words)
    assert all(link.startswith(("data:", "#")) for link in page.values("src") + page.values("href"))
    assert "url(" not in page.html
    for path, uri in zip(page.values("alt"), page.values("src"), strict=True):
        assert base64.b64decode(uri.partition(",")[2]) == (broken / path).read_bytes()


def test_junit_of_a_failure(broken):
    [suite] = JUnitXml.fromfile(str(broken / "junit.xml"))
    [case] = suite
    [failure] = case.result
    assert (suite.tests, suite.failures, suite.errors, case.name) == (1, 1, 0, "cdk3404")
    assert isinstance(failure, Failure) and failure.type == "output-mismatch"
    assert "likely cause: red and blue are swapped" in failure.text
    assert failure.text.endswith("--short --waves")


def test_warnings_pass_and_a_run_that_checked_nothing_fails(tmp_path):
    runs = [Run(name="a", cycles_checked=1, findings=[finding("warning")]), Run(name="b")]
    warned, empty = junit(Result(runs=runs), tmp_path)
    assert warned.is_passed and "warning [some-rule] it broke" in warned.system_out
    assert empty.result[0].type == "nothing-checked"
    assert "fail 1 of 2 runs failed" in Page(Result(runs=runs), tmp_path).words


@pytest.mark.parametrize(
    ("result", "reason"),
    [
        (Result(), "there was no run"),
        (Result(error="vga.v:3: syntax error"), "vga.v:3: syntax error"),
        (Result(runs=[Run(name="a", cycles_checked=1)], error="it hung"), "it hung"),
    ],
)
def test_an_error_is_never_shown_as_a_pass(tmp_path, result, reason):
    assert re.search(f"error The run could not be made .* {reason}", Page(result, tmp_path).words)
    suite = junit(result, tmp_path)
    [error] = list(suite)[-1].result
    assert (suite.errors, type(error), error.message) == (1, Error, reason)


def test_users_text_stays_text(tmp_path):
    texts = dict.fromkeys(("rule", "message", "signal", "measured", "source", "cause"), NASTY)
    run = Run(
        **dict.fromkeys(("name", "simulator", "mode", "rerun", "raster"), NASTY),
        **{key: [NASTY] for key in ("frames", "waves", "notes")},
        **{key: {NASTY: NASTY} for key in ("figures", "measurements", "comparison")},
        findings=[finding(**texts)],
        coverage={NASTY: {NASTY: 0}},
        timing=parse_mode("720p60").timing(),
        excerpt={"first_cycle": 0, "fault_cycle": 0, "observed": {NASTY: [1, None]}},
    )
    result = Result(runs=[run] * (MAX_SECTIONS + 1), error=NASTY)
    page = Page(result, tmp_path)
    assert not {"script", "img"} & {tag for tag, _ in page.tags}
    assert page.text.count("<script>") == page.text.count(SHOWN) > 20
    case = next(iter(junit(result, tmp_path)))
    assert case.name == f"{SHOWN} #1" and f"likely cause: {SHOWN}" in case.result[0].text


def test_timing_is_set_against_the_standard(tmp_path):
    standard = parse_mode("640x480@60").timing()
    measured = standard | {"h_sync": 95, "v_polarity": "+", "pixel_clock_hz": 25_000_000}
    run = Run(name="a", mode="640x480@60", timing=measured, standard_timing=standard)
    page = Page(Result(runs=[run]), tmp_path)
    assert page.values("class").count("off") == 4
    for row in ("25 25.175 -0.70 %", "95 96 -1", "799 800 -1", "positive negative differs"):
        assert row in page.words


def test_coverage_is_merged_and_empty_bins_are_marked(tmp_path):
    runs = [
        Run(name="a", coverage={"levels": {"tip": 2, "blank": 0, "white": 0}}),
        Run(name="b", coverage={"levels": {"tip": 3, "blank": 1, "white": 0}}),
    ]
    page = Page(Result(runs=runs), tmp_path)
    assert "levels 2 of 3 bins hit tip 5 blank 1 white never" in page.words
    assert page.values("class").count("empty") == 1


def test_a_sweep_of_hundreds_stays_small_and_names_every_run(broken):
    runs = [
        Run(name="link", seed=n, cycles_checked=9, frames=["cdk3404/plot.png"], rerun=f"again {n};")
        for n in range(600)
    ]
    for run in runs[400:]:
        run.findings.append(finding())
    page = Page(Result(runs=runs), broken)
    assert "200 of 600 runs failed" in page.words and "broken in 197 more runs" in page.words
    assert all(run.rerun in page.words for run in runs)
    assert len(page.values("src")) == MAX_SECTIONS and len(page.html) < 400_000
    ids = page.values("id")
    assert len(set(ids)) == len(ids)
    assert {link[1:] for link in page.values("href") if link[0] == "#"} <= set(ids)
    suite = junit(Result(runs=runs), broken)
    assert (suite.tests, suite.failures) == (600, 200)
    assert [case.name for case in suite] == [f"link, seed {n}" for n in range(600)]


def test_large_pictures_are_reduced_and_others_are_only_named(tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    noise = np.random.default_rng(1).integers(0, 256, (1080, 1920, 3), np.uint8)
    (folder / "big.png").write_bytes(encode_png(noise))
    (folder / "notes.png").write_text("some text")
    (tmp_path / "outside.png").write_bytes(encode_png(noise[:9, :9]))
    paths = ["big.png", "notes.png", "../outside.png", "gone.png"]
    page = Page(Result(runs=[Run(name="a", figures=dict.fromkeys(paths, ""))]), folder)
    [uri] = page.values("src")
    assert Image.open(io.BytesIO(base64.b64decode(uri.partition(",")[2]))).size == (960, 540)
    assert "big.png, a reduced copy" in page.words
    assert page.values("class").count("absent") == 3


def test_the_waveform_marks_just_what_is_wrong():
    wave = lay_out(
        {
            "first_cycle": 10,
            "fault_cycle": 12,
            "inputs": {"rst": [1, 0, 0, 0]},
            "expected": {"q": [5, 5, 6, 7], "lane": [[0, 1]] * 4},
            "observed": {"q": [5, 5, None, 7], "lane": [[0, 1]] * 4},
        }
    )
    rst, expected, observed, lane = wave.traces
    left, cell = wave.left, wave.cell
    assert rst.high == [(left, cell)]
    assert [[label for _, label in t.labels] for t in (expected, observed)] == [[*"567"], [*"5X7"]]
    assert observed.wrong == observed.unknown == [(wave.fault_x, cell)] == [(left + 2 * cell, cell)]
    assert (len(lane.high), lane.wrong) == (4, [])


def chromium(page, profile, *options):
    program = shutil.which("chromium")
    assert program, "chromium is not on PATH"
    flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update --hide-scrollbars""".split()  # noqa: SIM905
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    command = [program, *flags, f"--user-data-dir={profile}", *options, page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout


def test_chromium_draws_the_page_alone_in_the_dark(broken, tmp_path):
    page, shot = shutil.copy(broken / "report.html", tmp_path / "alone.html"), tmp_path / "shot.png"
    dark = "--blink-settings=preferredColorScheme=0"
    chromium(page, tmp_path / "profile", dark, "--window-size=1200,2400", f"--screenshot={shot}")
    pixels = np.array(Image.open(shot).convert("RGB"))
    assert pixels[600, 2].max() < 40
    for colour in ((255, 40, 130), (232, 163, 61)):  # The difference, and the raster's hsync.
        assert (pixels == colour).all(axis=2).sum() > 2000


PROBE = """<script>onload = () => {
  const frames = [...document.querySelectorAll(".film figure")];
  const showing = () => frames.map(frame => +getComputedStyle(frame).opacity);
  const at = ms => (document.getAnimations().forEach(a => a.currentTime = ms), showing());
  document.body.textContent = JSON.stringify({
    played: [200, 600, 1000, 1400].map(at),
    chosen: (document.querySelectorAll(".film label")[2].click(), showing()),
    decoded: [...document.images].map(image => image.naturalWidth > 0),
    overflow: document.documentElement.scrollWidth - innerWidth,
    background: getComputedStyle(document.body).backgroundColor,
  });
}</script>"""


def test_chromium_plays_the_frames_in_a_narrow_light_window(broken, tmp_path):
    # The page's policy forbids scripts, so the probe takes its place in a copy.
    html, count = re.subn("<meta http-equiv.*", PROBE, (broken / "report.html").read_text())
    assert count == 1
    (page := tmp_path / "probed.html").write_text(html)
    dom = chromium(page, tmp_path / "profile", "--window-size=500,800", "--dump-dom")
    assert json.loads(unescape(re.search("<body>(.*)</body>", dom)[1])) == {
        "played": [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 0]],
        "chosen": [0, 1, 0],
        "decoded": [True] * 8,
        "overflow": 0,
        "background": "rgb(244, 245, 248)",
    }


def test_the_page_needs_no_build_cache(broken, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FRONTPORCH_CACHE", str(tmp_path / "file" / "cache"))
    page = Page(Result.load(broken / "result.json"), broken)
    assert page.html == (broken / "report.html").read_text()
