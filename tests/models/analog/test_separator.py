import numpy as np
import pytest

from frontporch.models import Block, InputError
from frontporch.models.analog import AnalogModel, SyncSeparator, separator
from frontporch.models.broadcast import SyncGeneratorModel, find_format
from frontporch.models.cdk3404 import Cdk3404Board, Cdk3404Model
from frontporch.models.display import Display
from frontporch.models.ths8134 import Ths8134Board, Ths8134Model
from frontporch.models.video import VideoTimingModel, parse_mode
from tests.models.analog.signals import STANDARDS, xor_sync_v
from tests.support import random_cuts


def separate(blocks, **options):
    unit = SyncSeparator(**options)
    out = [done for block in blocks for done in unit.feed(block)] + unit.finish()
    return Block.join(out), unit


def grey(green):
    return [Block({"r": 0.0, "g": green, "b": 0.0})]


def leads(column, level):
    return (np.flatnonzero(np.diff((column == level).astype(int)) > 0) + 1).tolist()


def noise(*shape):
    return np.random.default_rng(0).integers(0, 256, shape, np.uint8)


@pytest.mark.parametrize("name", STANDARDS)
def test_lines_fields_and_picture_of_each_standard(name):
    standard = STANDARDS[name]
    picture = noise(standard.height, standard.width)
    if name == "625i":
        picture[-1, 250:] = 0  # Line 623 has an equalizing pulse in its middle.
    porch = 50 if standard.equalizing is None else 10
    early = standard.clocks + porch  # The run starts in a front porch, before line 1.
    codes, lit = (np.roll(standard.place(p), early) for p in (picture, np.ones_like(picture)))
    video = codes * np.float32(0.7 / 255)
    green = np.roll(standard.sync_v(), early) + video
    out, unit = separate(Block({"r": video + 1, "g": green - 2, "b": video}).split(50_000))

    level = int(standard.equalizing is None)
    assert leads(out["hsync"], level) == list(range(porch, len(green), standard.clocks))
    vsyncs = [early + (line - 1) * standard.clocks for line in standard.vsyncs]
    assert leads(out["vsync"], level) == vsyncs
    assert np.array_equal(out["de"], lit)
    assert all(np.array_equal(out[colour], codes) for colour in "rgb")
    assert (unit.mode.h_active, unit.mode.v_active) == (standard.width, standard.height)
    assert unit.findings == []


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("gain", [0.5, 1, 2])
def test_xor_sync_of_an_unknown_mode(interlaced, gain):
    green = np.roll(xor_sync_v(100, 12, 61, 3, frames=3, interlaced=interlaced), 320)
    green += np.random.default_rng(0).uniform(-0.01, 0.01, len(green))
    out, unit = separate(grey(gain * green))
    assert leads(out["hsync"], 0) == list(range(20, len(green), 100))
    assert leads(out["vsync"], 0) == list(range(320, len(green), 3050 if interlaced else 6100))
    assert (out["vsync"] == 0).sum() == 300 * 3 * (1 + interlaced)
    assert "de" not in out and unit.mode is None
    assert [(f.rule, f.severity) for f in unit.findings] == [("analog-unknown-format", "note")]


@pytest.mark.parametrize(("skipped", "first"), [(0, 0), (500, 312.5), (1000, 312.5)])
def test_a_run_may_begin_at_or_inside_a_vertical_sync(skipped, first):
    out, _ = separate(grey(np.tile(STANDARDS["625i"].sync_v(), 2)[skipped:]))
    assert np.argmin(out["vsync"]) == max(first * 864 - skipped, 0)
    assert out["de"].sum() == 720 * 288 * (3 if skipped else 4)


def test_a_missing_or_a_stray_pulse_is_not_hidden():
    green = np.roll(xor_sync_v(100, 12, 61, 3), 320)
    green[2020:2032] = 0
    green[3070:3072] = -0.3
    out, _ = separate(grey(green))
    assert set(leads(out["hsync"], 0)) ^ set(range(20, 6100, 100)) == {2020, 3070}


@pytest.mark.parametrize(
    ("green", "words"),
    [
        (np.full(5000, 0.3), "no line syncs"),
        (np.linspace(0, 1, 5000), "no line syncs"),
        (xor_sync_v(100, 12, 50, 0), "no vertical sync"),
    ],
)
def test_no_sync_is_an_error(green, words):
    out, unit = separate(grey(green))
    (finding,) = unit.findings
    assert (finding.rule, finding.severity) == ("analog-no-sync", "error")
    assert words in finding.message and len(out) == 5000


@pytest.mark.parametrize("v_sync", [0, 3])
def test_rows_come_out_as_the_run_goes(monkeypatch, v_sync):
    monkeypatch.setattr(separator, "MAX_FIELD_CLOCKS", 100_000)
    unit, (frame,) = SyncSeparator(), grey(xor_sync_v(100, 12, 500, v_sync))
    rows = np.cumsum([sum(map(len, unit.feed(frame))) for _ in range(20)])
    assert (50_000 * np.arange(1, 21) - rows).max() < 200_000


def test_cuts_do_not_matter():
    green = np.repeat(xor_sync_v(100, 12, 61, 3, frames=40, interlaced=True), 2)
    block = Block({"r": noise(len(green)) / 400, "g": green, "b": 0.0})
    whole, _ = separate([block], clocks_per_pixel=2)
    assert separate(random_cuts(block), clocks_per_pixel=2)[0] == whole
    assert leads(whole["vsync"], 0) == list(range(3050, len(whole), 3050))


def show(currents, board, clock_hz, pedestal="green", **options):
    analog = AnalogModel(board, clock_hz=clock_hz, pedestal=pedestal)
    out, unit = separate(map(analog.step, currents.split()), pins=board.dac.pins, **options)
    frames = []
    display = Display(on_frame=frames.append)
    display.watch(out)
    assert unit.findings == [] and display.finish().passed
    return [frame.pixels for frame in frames]


@pytest.mark.parametrize("name", ["640x480@60", "720x576i@50"])
def test_a_picture_survives_the_cdk3404_and_its_sync_on_green(name):
    mode = parse_mode(name)
    generator, picture = VideoTimingModel(mode), noise(mode.v_active, mode.h_active, 3)
    reset = Block({"rst": np.arange(2 * mode.frame_cycles + 10) < 4})
    timing = generator.step(reset)
    currents = Cdk3404Model().step(reset | timing | generator.paint(timing, picture))
    frames = show(currents, Cdk3404Board(), mode.pixel_clock_hz)
    assert len(frames) == 2 and all(np.array_equal(pixels, picture) for pixels in frames)


@pytest.mark.parametrize("ypbpr", [0, 1])
@pytest.mark.parametrize("name", ["525i", "480p", "720p50", "1080i60", "1080p25"])
def test_a_picture_survives_the_ths8134(name, ypbpr):
    video = find_format(f"tiny-{name}")
    picture = noise(video.height, video.width, 3)
    reset = Block({"rst": np.arange(2 * video.frame_cycles + 20) < 4})
    timing = SyncGeneratorModel(mode=video).step(reset)
    data = dict(zip(("rpr", "gy", "bpb"), picture[timing["y"], timing["x"]].T, strict=True))
    currents = Ths8134Model().step(reset | timing | data | {"m1": 0, "m2": ypbpr})
    frames = show(currents, Ths8134Board(), 74.25e6, chroma_blanking=128 * ypbpr)
    assert len(frames) == 2 and all(np.array_equal(pixels, picture) for pixels in frames)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: SyncSeparator(mode="720p60"), "pass a Mode"),
        (lambda: SyncSeparator(pins=("g",)), "name the columns"),
        (lambda: SyncSeparator(chroma_blanking=16), "0, 128"),
        (lambda: separate(grey([0, np.nan])), "not numbers"),
    ],
)
def test_bad_input_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()
