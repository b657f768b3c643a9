import numpy as np
import pytest
from PIL import Image

from frontporch.models import Block
from frontporch.models.display import Display
from frontporch.models.errors import InputError
from frontporch.models.video import VideoTimingModel, parse_mode
from frontporch.tb import Run
from frontporch.tb.bench.raster import TINY, raster_cycles
from frontporch.tb.compare.frame_pictures import RASTER_KEY
from frontporch.tb.compare.frames import MAX_SAVED, FrameKeeper
from frontporch.tb.results.output import Output

PICTURE = np.random.default_rng(1).integers(1, 250, (12, 40, 3), np.uint8)


def with_pixel(line, pixel, change):
    picture = PICTURE.copy()
    picture[line, pixel, 1] += change
    return picture


def keep(folder, expected, frames, at_least=0, **options):
    run = Run(name="dut")
    keeper = FrameKeeper(run, Output(folder), expected, **options)
    for frame in frames:
        keeper.add(frame)
    return run, keeper.finish(at_least)


def read(path):
    return np.array(Image.open(path))


def test_of_good_frames_only_the_first_is_saved(tmp_path):
    run, findings = keep(tmp_path, PICTURE, [PICTURE] * 3, at_least=3)
    assert (findings, run.frames, run.comparison) == ([], ["dut/frame-0000.png"], None)
    assert np.array_equal(read(tmp_path / run.frames[0]), PICTURE)


def test_keep_all_stops_at_the_limit_but_the_first_fault_is_always_shown(tmp_path):
    run, _ = keep(tmp_path, PICTURE, [PICTURE] * 10 + [PICTURE[::-1]] * 2, keep_all=True)
    assert run.frames == [f"dut/frame-{n:04}.png" for n in range(MAX_SAVED)]
    assert run.comparison["observed"] == "dut/frame-0010.png"
    assert len(list(tmp_path.glob("dut/frame-*"))) == MAX_SAVED + 1


def test_one_wrong_pixel_is_placed_and_drawn(tmp_path):
    wrong = with_pixel(7, 31, 1)
    run, [finding] = keep(tmp_path, PICTURE, [PICTURE, PICTURE, wrong, wrong])
    assert (finding.rule, finding.frame, finding.line, finding.pixel) == (
        "picture-mismatch",
        2,
        7,
        31,
    )
    headline, _, expected, observed, region = finding.message.splitlines()
    assert region == "region: only column 31, in row 7"
    assert headline == (
        "frame 2: 1 of 480 pixels differ, first at line 7, pixel 31; 2 of 4 frames differ"
    )
    assert expected.split() == ["expected", *map(str, PICTURE[7, 31])]
    assert observed.split() == ["observed", *map(str, wrong[7, 31])]
    assert run.frames == [f"dut/frame-000{n}.png" for n in (0, 2, 3)]
    pictures = {name: read(tmp_path / path) for name, path in run.comparison.items()}
    assert np.array_equal(pictures["expected"], PICTURE)
    assert np.array_equal(pictures["observed"], wrong)
    assert np.argwhere(pictures["difference"][..., 0] > 128).tolist() == [[7, 31]]


def test_a_frame_of_another_size(tmp_path):
    run, [finding] = keep(tmp_path, PICTURE, [PICTURE[1:]])
    assert (finding.measured, finding.expected) == ("40x11", "40x12")
    assert list(run.comparison) == ["expected", "observed"]


def test_too_few_frames():
    run, [finding] = keep(None, None, [PICTURE], at_least=2)
    assert (finding.rule, finding.measured, finding.expected, run.frames) == (
        "frame-count",
        1,
        2,
        [],
    )


@pytest.mark.parametrize("bits", range(1, 9))
def test_only_the_designs_bits_are_compared(bits):
    lowest = 1 << 8 - bits
    assert keep(None, PICTURE, [PICTURE ^ lowest - 1], bits=bits)[1] == []
    assert keep(None, PICTURE, [PICTURE ^ lowest], bits=bits)[1]


def test_each_colour_may_have_its_own_depth():
    assert keep(None, PICTURE, [PICTURE ^ np.uint8([7, 3, 7])], bits=(5, 6, 5))[1] == []
    assert keep(None, PICTURE, [PICTURE ^ np.uint8([0, 4, 0])], bits=(5, 6, 5))[1]


def test_ten_bits(tmp_path):
    deep = PICTURE.astype(np.uint16) * 4
    run, findings = keep(tmp_path, PICTURE, [deep + 3], bits=10)
    assert not findings
    assert abs(read(tmp_path / run.frames[0]).astype(int) - PICTURE).max() <= 1
    assert keep(None, PICTURE, [deep + 4], bits=10)[1]
    assert keep(None, deep, [deep + 1], bits=10)[1]
    assert keep(None, deep, [deep + 1024], bits=10)[1]


def test_tolerance_reaches_both_ways_and_no_further():
    assert keep(None, PICTURE, [PICTURE + 1, PICTURE - 1], tolerance=1)[1] == []
    assert keep(None, PICTURE, [with_pixel(0, 0, 2)], tolerance=1)[1]
    assert keep(None, PICTURE * 0, [PICTURE | 255], tolerance=1)[1]


@pytest.mark.parametrize("option", [{"bits": 0}, {"bits": 17}, {"bits": (5, 6)}, {"tolerance": -1}])
def test_bad_options_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        keep(None, PICTURE, [], **option)


def raster_of(folder, mode, rasters, stray=0):
    """The raster picture of a flat grey frame, with `stray` as the colour in the blanking."""
    pins = VideoTimingModel(mode).step(Block({"rst": np.zeros(raster_cycles(mode, 1), np.uint8)}))
    grey = np.where(pins["de"], 99, stray).astype(np.uint8)
    run = Run(name="dut")
    display = Display(on_frame=FrameKeeper(run, Output(folder)).show, rasters=rasters)
    display.watch(pins | dict.fromkeys("rgb", grey))
    display.finish()
    return read(folder / run.raster)


@pytest.mark.parametrize("rasters", [0, 1])
def test_the_raster_has_its_syncs_and_porches(tmp_path, rasters):
    expected = np.full((19, 52, 3), RASTER_KEY["porch"], np.uint8)
    expected[:, :5], expected[:2] = RASTER_KEY["hsync"], RASTER_KEY["vsync"]
    expected[:2, :5], expected[5:17, 9:49] = RASTER_KEY["both syncs"], 99
    assert np.array_equal(raster_of(tmp_path, parse_mode(TINY), rasters), expected)


def test_colour_in_the_blanking_shows(tmp_path):
    assert raster_of(tmp_path, parse_mode(TINY), 1, stray=255)[18, 50].min() > 128


@pytest.mark.parametrize("name", ["1920x1080i@60", "vic:39"])
def test_both_fields_are_drawn_where_the_pins_have_them(tmp_path, name):
    mode = parse_mode(name)
    from_timing, from_pins = (raster_of(tmp_path, mode, rasters) for rasters in (0, 1))
    assert from_pins.shape == (-(-mode.v_total // 2), mode.h_total // 2, 3)
    assert np.array_equal(from_timing == 99, from_pins == 99)


def test_a_frame_can_be_tried_without_being_recorded():
    keeper = FrameKeeper(Run(name="dut"), Output(None), PICTURE, tolerance=1)
    frames = (with_pixel(2, 3, 1), with_pixel(2, 3, 2), PICTURE[1:])
    assert [keeper.differing(frame) for frame in frames] == [0, 1, 480]
    assert [keeper.matches(frame) for frame in frames] == [True, False, False]
    assert (keeper.count, keeper.finish()) == (0, [])


def test_a_further_figure_is_saved_at_the_keepers_depth(tmp_path):
    run, white = Run(name="dut"), np.full((2, 4, 3), 1023, np.uint16)
    FrameKeeper(run, Output(None), bits=10).add_figure("lost", "No folder", white)
    FrameKeeper(run, Output(tmp_path), bits=10).add_figure("other", "Another map", white)
    assert run.figures == {"dut/other.png": "Another map"}
    assert (read(tmp_path / "dut/other.png") == 255).all()


@pytest.mark.parametrize(
    ("area", "region"),
    [
        (np.s_[:, 36:], "only columns 36 to 39, from top to bottom"),
        (np.s_[:, [0, 39]], "only columns 0 and 39, from top to bottom"),
        (np.s_[:, 1:4], "only columns 1 to 3 (within the first 4 columns), from top to bottom"),
        (np.s_[3:5], "only rows 3 to 4, from side to side"),
        (np.s_[2:9, 4:21:2], "only columns 4 to 20, in rows 2 to 8"),
        (np.s_[:], "all over the picture"),
    ],
)
def test_with_no_cause_the_region_is_given(area, region):
    frame = PICTURE.copy()
    frame[area] += np.random.default_rng(2).integers(1, 99, frame[area].shape, np.uint8)
    [finding] = keep(None, PICTURE, [frame])[1]
    assert (finding.cause, finding.message.splitlines()[-1]) == (None, f"region: {region}")


def test_with_a_cause_it_is_not():
    assert "region" not in keep(None, PICTURE, [PICTURE[::-1]])[1][0].message
