from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from frontporch.models import Block
from frontporch.models.video import PatternGeneratorModel, VideoTimingModel, parse_mode
from tests.models.video.rasters import tiny_modes
from tests.support import step_in_pieces

SYNCS = ("hsync", "vsync", "de", "sync_n", "blank_n")
BARS = ("ffffff", "ffff00", "00ffff", "00ff00", "ff00ff", "ff0000", "0000ff", "000000")


def colour(mode, pattern, x, y):
    on_grid = x % 32 == 0 or y % 32 == 0 or x == mode.h_active - 1 or y == mode.v_active - 1
    return [
        list(bytes.fromhex(BARS[x * 8 // mode.h_active])),
        [x % 256, y % 256, (x ^ y) % 256],
        [255 * on_grid] * 3,
        [255 * ((x + y) % 2)] * 3,
    ][pattern]


@pytest.mark.parametrize("pattern", range(4))
def test_a_whole_frame(pattern):
    mode = replace(parse_mode("640x480"), h_active=261, v_active=259)
    inputs = Block({"rst": np.zeros(mode.frame_cycles + 2, np.uint8), "pattern": pattern})
    out = PatternGeneratorModel(mode).step(inputs)
    rgb = np.stack([out[name] for name in "rgb"], axis=1)
    expected = [colour(mode, pattern, x, y) for y in range(259) for x in range(261)]
    assert rgb.dtype == np.uint8
    assert rgb[out["de"] == 1].tolist() == expected
    assert not rgb[out["de"] == 0].any()


@given(tiny_modes, st.integers(0, 99))
def test_is_one_register_behind_the_timing_through_resets_and_cuts(mode, seed):
    rng = np.random.default_rng(seed)
    inputs = Block({"rst": rng.random(600) < 0.005, "pattern": rng.integers(0, 4, 600)})
    timing = VideoTimingModel(mode).step(inputs)
    rows = [[0, 0, 0, *(timing[name][0] for name in SYNCS)]]
    for n in range(599):
        x, y, pattern = int(timing["x"][n]), int(timing["y"][n]), inputs["pattern"][n]
        rgb = colour(mode, pattern, x, y) if timing["de"][n] else [0, 0, 0]
        rows.append(rows[0] if inputs["rst"][n] else [*rgb, *(timing[s][n] for s in SYNCS)])
    expected = Block(dict(zip((*"rgb", *SYNCS), np.array(rows).T, strict=True)))
    assert step_in_pieces(PatternGeneratorModel(mode), inputs, seed) == expected
