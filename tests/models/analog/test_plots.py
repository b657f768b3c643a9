from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from frontporch.models import Block, InputError
from frontporch.models.analog import plot_line, plot_vertical_interval
from tests.models.analog.signals import STANDARDS, xor_sync_v


@pytest.fixture(scope="module")
def volts():
    standard = STANDARDS["525i"]
    ramp = standard.place(np.tile(np.linspace(0, 0.7, 720), (480, 1)))
    return Block({"r": ramp, "g": ramp + standard.sync_v() + 0.3, "b": ramp})


def green_trace(png):
    """The height of the green trace in each column of the image, from 0 to 1."""
    red, green, blue = np.asarray(Image.open(BytesIO(png)).convert("RGB"), int).transpose(2, 0, 1)
    ink = (green > red + 40) & (green > blue + 20)
    rows = ink.argmax(axis=0)[ink.any(axis=0)]
    return (rows.max() - rows) / np.ptp(rows)


def dips(trace):
    return int((np.diff((trace < 0.1).astype(int)) > 0).sum())


def test_a_line_shows_its_ramp_between_two_syncs(volts):
    trace = green_trace(plot_line(volts, clock_hz=13.5e6))
    assert dips(trace) == 2
    # The middle of the plot is clock 429, which is 307 pixels up the ramp.
    assert trace[len(trace) // 2] == pytest.approx(0.3 + 0.7 * 307 / 720, abs=0.03)


def test_the_vertical_interval_shows_its_broad_pulses(volts):
    trace = green_trace(plot_vertical_interval(volts, clock_hz=13.5e6, field=1))
    low = np.convolve(trace < 0.1, np.ones(20), "same") == 20
    assert dips(1 - low) == 6


def test_what_is_not_there_is_refused(volts):
    with pytest.raises(InputError, match="field is 2"):
        plot_vertical_interval(volts, clock_hz=1e6, field=2)
    with pytest.raises(InputError, match="line is 600"):
        plot_line(volts, clock_hz=1e6, line=600)
    with pytest.raises(InputError, match="no vertical sync"):
        plot_vertical_interval(Block({"g": xor_sync_v(100, 12, 20, 0)}), clock_hz=1e6)
