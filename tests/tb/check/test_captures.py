"""Captures from logic analysers, on a clock of their own, and from on-chip ones."""

import numpy as np
import pytest

from frontporch.models.errors import InputError
from tests.tb.check.support import check, faults, says, shown
from tests.tb.interfaces.senders import SVGA, VGA, Raster, painted, played

XGA = Raster((1024, 24, 136, 160), (768, 3, 6, 29), 65e6)
NAMES = {"hsync": "hsync", "vsync": "vsync", "r": "red", "g": "green", "b": "blue"}
CHANNELS = {"r": "D0", "g": "D1", "b": "D2", "vsync": "D4", "hsync": "D6"}


def sampled(raster, sample_hz, *, frames=2.3, off=0.0, names=NAMES, change=None, noise=0):
    """The samples at which colour bars change, and the levels from each on."""
    frame = raster.frame(painted("bars", raster.across[0], raster.down[0]) & 1)
    pins = played({role: frame[role] for role in names}, frames=3, start=0.8)
    levels = np.stack(list((change(pins) if change else pins).values()), axis=1)
    levels = levels[: int(frames * len(frame["hsync"]))]
    moves = np.append(0, np.flatnonzero(np.diff(levels, axis=0).any(axis=1)) + 1)
    samples = np.ceil(
        (moves + 0.37) * sample_hz / raster.hz / (1 + off)
        + np.random.default_rng(1).uniform(0, noise, len(moves))
    ).astype(int)
    last = np.append(np.diff(samples) > 0, True)
    return list(names.values()), samples[last], levels[moves[last]]


def sigrok_vcd(folder, sample_hz, names, samples, levels):
    lines = ["$version libsigrok 0.5.2 $end"]
    lines += [f"$comment\n  Acquisition with 5/8 channels at {sample_hz / 1e6:g} MHz\n$end"]
    lines += ["$timescale 100 ps $end", "$scope module libsigrok $end"]
    lines += [f"$var wire 1 {chr(33 + n)} {name} $end" for n, name in enumerate(names)]
    lines += ["$upscope $end", "$enddefinitions $end"]
    for tick, row in zip(np.rint(samples * 1e10 / sample_hz), levels, strict=True):
        lines.append(f"#{tick:.0f} " + " ".join(f"{v}{chr(33 + n)}" for n, v in enumerate(row)))
    (folder / "capture.vcd").write_text("\n".join(lines))
    return folder / "capture.vcd"


def saleae_csv(folder, sample_hz, names, samples, levels):
    lines = [",".join(["Time [s]", *names])]
    for time, row in zip(samples / sample_hz, levels, strict=True):
        lines.append(",".join([f"{time:.9f}", *map(str, row)]))
    (folder / "digital.csv").write_text("\n".join(lines))
    return folder / "digital.csv"


def capture(folder, form, raster, sample_hz, **options):
    return form(folder, sample_hz, *sampled(raster, sample_hz, **options))


@pytest.mark.parametrize("form", [sigrok_vcd, saleae_csv])
@pytest.mark.parametrize(
    ("raster", "mode", "sample_hz", "off"),
    [
        (VGA, "640x480@60", 8e6, 0.005),
        (VGA, "640x480@60", 100e6, -0.005),
        (SVGA, "800x600@60", 24e6, 0),
        (SVGA, "800x600@60", 50e6, 0.002),
        (XGA, "1024x768@60", 16e6, -0.003),
        (XGA, "1024x768@60", 500e6, 0),
    ],
)
def test_a_correct_source_passes_at_any_rate(form, raster, mode, sample_hz, off, tmp_path):
    file = capture(tmp_path, form, raster, sample_hz, off=off)
    for stated in (None, mode):
        run = check(file, mode=stated, out=tmp_path / "out")
        assert run.passed and not faults(run) and run.mode == mode
        assert says(run, "uncertainty") and "h_total" in run.assumed
        line_hz = raster.hz * (1 + off) / sum(raster.across)
        assert run.rates["line_hz"] == pytest.approx(line_hz, rel=2e-4)
    middles = (np.arange(8) * 2 + 1) * raster.across[0] // 16
    bars = painted("bars", raster.across[0], raster.down[0])
    assert np.array_equal(shown(tmp_path / "out", run)[:, middles], bars[:, middles])


@pytest.mark.parametrize("form", [sigrok_vcd, saleae_csv])
@pytest.mark.parametrize(
    ("broken", "off", "rule"),
    [
        (VGA.longer("across", "sync", -12).longer("across", "back", 12), 0, "h-sync-width"),
        (VGA.longer("down", "front", 1), 0, "v-total"),
        (VGA.longer("down", "sync", 1).longer("down", "back", -1), 0, "v-sync-width"),
        (VGA, -0.1, "pixel-clock"),
    ],
)
def test_a_fault_beyond_the_uncertainty_is_found(form, broken, off, rule, tmp_path):
    file = capture(tmp_path, form, broken, 20e6, off=off)
    assert rule in faults(check(file))
    assert faults(check(file, mode="640x480@60"))[rule].severity == "error"


@pytest.mark.parametrize("form", [sigrok_vcd, saleae_csv])
@pytest.mark.parametrize("samples_a_line", [400.02, 799.97, 1600.1, 3200])
def test_noise_at_the_threshold_is_no_fault(form, samples_a_line, tmp_path):
    file = capture(tmp_path, form, VGA, samples_a_line * VGA.hz / 800, noise=0.2)
    run = check(file, mode="640x480@60")
    assert run.passed and not faults(run)


def test_a_long_capture_of_vsync_has_no_lines(tmp_path):
    samples = np.cumsum(np.tile([2000, 198_000], 40))
    levels = np.stack([np.arange(80) % 2, np.zeros(80, int)], axis=1)
    with pytest.raises(InputError, match="--pin hsync=EXPR"):
        check(sigrok_vcd(tmp_path, 12e6, ["D0", "D1"], samples, levels))


def test_one_line_that_is_too_long_is_found(tmp_path):
    def stall(pins):
        return {role: np.insert(c, 250_000, c[250_000].repeat(9)) for role, c in pins.items()}

    run = check(capture(tmp_path, sigrok_vcd, VGA, 24e6, change=stall))
    assert not run.passed and "unstable-line" in faults(run)


@pytest.mark.parametrize("form", [sigrok_vcd, saleae_csv])
def test_numbered_channels_have_their_syncs_found(form, tmp_path):
    run = check(capture(tmp_path, form, SVGA, 25e6, names=CHANNELS))
    assert run.passed and run.mode == "800x600@60" and "hsync=D6, vsync=D4" in run.pins
    assert says(run, "the colours are a guess")


@pytest.mark.parametrize("names", [NAMES, CHANNELS])
def test_a_capture_shorter_than_a_frame_has_its_lines_judged(names, tmp_path):
    wide = VGA.longer("across", "sync", 20).longer("across", "back", -20)
    for raster, rules in ((VGA, {"no-frame"}), (wide, {"no-frame", "h-sync-width"})):
        file = capture(tmp_path, sigrok_vcd, raster, 48e6, frames=0.04, names=names)
        run = check(file, mode="640x480@60")
        assert not run.passed and set(faults(run)) == rules
        assert run.rates["line_hz"] == pytest.approx(31_469, rel=1e-3)


@pytest.mark.parametrize("ticks", [1, 2])
def test_an_on_chip_capture_has_a_tick_for_each_sample_and_no_time(ticks, tmp_path):
    def on_chip(raster):
        names, samples, levels = sampled(raster, raster.hz)
        file = sigrok_vcd(tmp_path, 1e10 / ticks, names, samples, levels)
        body = file.read_text().partition("$timescale 100 ps")[2].replace("libsigrok", "ila")
        file.write_text(f"$timescale 1 ps{body}")
        return check(file, mode="640x480@60")

    run = on_chip(VGA)
    assert run.passed and not faults(run) and not run.rates and "h_total" not in run.assumed
    assert faults(on_chip(VGA.longer("across", "front", 1)))["h-total"].measured == 801
