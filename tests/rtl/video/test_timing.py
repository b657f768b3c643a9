"""The timing and pattern cores against their models, on rasters of every odd shape."""

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from frontporch.models import Block
from frontporch.models.video import Mode, PatternGeneratorModel, VideoTimingModel
from frontporch.rtl.video import PatternGenerator, VideoTiming
from frontporch.tb.bench.stimulus import pulses
from frontporch.tb.sim import Design, Simulation

porch, polarity = st.integers(0, 3), st.sampled_from("+-")
modes = st.builds(
    Mode,
    **{"h_active": st.integers(1, 40), "v_active": st.sampled_from([2, 4, 6])},
    **{"h_front": porch, "h_back": porch, "v_front": porch, "v_back": porch},
    **{"h_sync": st.integers(1, 3), "v_sync": st.integers(1, 3)},
    **{"h_polarity": polarity, "v_polarity": polarity},
    **{"interlaced": st.booleans(), "half_line": st.booleans()},
)
BARE = {"h_front": 0, "h_sync": 1, "h_back": 0, "v_front": 0, "v_sync": 1, "v_back": 0}


@settings(max_examples=8)
@given(modes)
@example(Mode(h_active=1, v_active=1, **BARE))
@example(Mode(h_active=5, v_active=2, interlaced=True, **BARE))
def test_any_raster(mode):
    rng, cycles = np.random.default_rng(1), 5 * mode.frame_cycles
    resets = pulses(rng, cycles, every=mode.frame_cycles) * (np.arange(cycles) > cycles // 2)
    pins = Block({"rst": resets, "pattern": rng.integers(0, 4, cycles)})
    for core, model in (VideoTiming, VideoTimingModel), (PatternGenerator, PatternGeneratorModel):
        with Simulation(Design.from_core(core(mode=mode))) as simulation:
            assert simulation.step(pins) == model(mode).step(pins)
