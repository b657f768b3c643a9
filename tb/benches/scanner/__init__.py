"""Calibrates a scanner, and scans a picture through CCD, VSP3200, capture and Camera Link."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from frontporch.models.block import Column
from frontporch.models.errors import InputError, positive
from frontporch.models.scanner import Calibration, Sensor, calibrate, calibration_steps
from frontporch.models.scanner.calibration import BLACK_TARGET, WHITE_TARGET, starting_writes
from frontporch.models.scanner.chain import line_geometry
from frontporch.models.scanner.system import ScannerSystemModel
from frontporch.models.video import encode_png
from frontporch.models.vsp3200 import Assumptions, Config, Vsp3200Board
from frontporch.models.vsp3200.layout import COLOURS
from frontporch.rtl.scanner import ScannerSystem

from ...bench.bench import Bench
from ...bench.rig import Rig
from ...compare.frames import FrameKeeper
from ...compare.scoreboard import Scoreboard
from .loop import Diverged, SimulatedScanner
from .page import choose_page
from .plot import plot_calibration
from .stimulus import requests

_DISTURBED_CYCLES = 12_000
_LONG_LINE = 1000
"""Lines of more pixels than this are calibrated from single scans, not from the mean of four."""


def run(rig: Rig) -> None:
    given = rig.parameters
    page, config = _page_and_config(rig)
    sensor = Sensor(pixels=page.shape[1], lamp=given["lamp"], saturation_v=given["saturation_v"])
    clock_hz = 1e6 * positive("clock_mhz", given["clock_mhz"])
    calibration_steps(config, vref_v=given["vref_v"])  # Refuses a bad reference before any scan.
    chip = {"part": given["part"], "assumptions": str(Assumptions.of(given["assumptions"]))}
    options: dict[str, Any] = chip | line_geometry(sensor, chip["assumptions"])
    core, model = ScannerSystem(**options), ScannerSystemModel(**options)
    board = chip | {
        "board": Vsp3200Board(vref_v=given["vref_v"]),
        "line_clamp": given["line_clamp"],
    }

    for name in ("before", "after", "calibration"):
        rig.output.claim(f"{rig.run.name}/{name}.png")
    scoreboard = Scoreboard("scanner")
    with rig.simulation(core, clock_hz=clock_hz) as simulation:
        scanner = SimulatedScanner(
            rig, simulation, scoreboard, sensor, seed=rig.run.seed, clock_hz=clock_hz, **board
        )
        try:
            _scan(rig, scanner, sensor, page, config)
            rig.report(scanner.findings)
        except Diverged:
            rig.run.notes.append("the scan was stopped soon after the first difference")
    rig.close(scoreboard)

    job_rows = min(model.timing.line_cycles(), _DISTURBED_CYCLES // 12)
    disturbances = requests(rig.random("upsets"), core, _DISTURBED_CYCLES, job_rows=job_rows)
    label = "scanner, resets in mid-run"
    rig.compare(
        core, model, [disturbances], cycles=len(disturbances), label=label, clock_hz=clock_hz
    )


def _page_and_config(rig: Rig) -> tuple[Column, Config]:
    word = rig.parameters["config"]
    if word == "auto":
        page, grey = choose_page(rig, None)
        config = Config(demultiplexed=rig.parameters["part"] == "vsp3210")
        return page, replace(config, one_channel=True, channel="green") if grey else config
    try:
        word = int(word, 0) if isinstance(word, str) else word
    except ValueError:
        raise InputError(f"config is {word!r}; use auto, or a word such as 0x40") from None
    config = Config.from_word(word)
    if word & 1 or (config.one_channel and config.word != word):
        raise InputError(
            f"config is {word:#04x}, which Table V does not document; "
            "clear D0, and with D3 set at most one of D4 and D5"
        )
    return choose_page(rig, config.one_channel)[0], config


def _scan(
    rig: Rig, scanner: SimulatedScanner, sensor: Sensor, page: Column, config: Config
) -> None:
    if config.one_channel:
        expected = np.broadcast_to(page[..., COLOURS.index(config.channel), None], page.shape)
    else:
        expected = page
    lines = 1 if sensor.pixels > _LONG_LINE else 4
    rig.run.measurements |= {"width": sensor.pixels, "height": len(page)}
    rig.run.measurements["configuration"] = f"{config.word:#04x}"

    scanner.begin("set-up")
    for write in starting_writes(config):
        scanner.write(*write)
    scanner.begin("scan before calibration", len(page))
    before = _eight_bits(scanner.scan_page(page))
    rig.run.frames += rig.output.write(f"{rig.run.name}/before.png", encode_png(before))
    rig.run.measurements["mean_error_before"] = _mean_error(before, expected)
    del before

    calibration = _calibrate(rig, scanner, config, lines)
    if not calibration.ok:
        return
    scanner.begin("scan after calibration", len(page))
    after = _eight_bits(calibration.flatten(scanner.scan_page(page)))
    tolerance = _tolerance(sensor, lines)
    keeper = FrameKeeper(rig.run, rig.output, expected, tolerance=tolerance, name="after")
    keeper.add(after)
    rig.report(keeper.finish())
    rig.run.measurements |= {
        "mean_error_after": _mean_error(after, expected),
        "tolerance": tolerance,
    }


def _calibrate(rig: Rig, scanner: SimulatedScanner, config: Config, lines: int) -> Calibration:
    scans: list[tuple[float, Column]] = []

    def scan(light: float, lines: int) -> Column:
        scanner.begin(f"calibration scan {len(scans) + 1}", lines)
        codes = scanner.scan(light, lines)
        scans.append((light, codes.mean(axis=0)))
        return codes

    result = calibrate(scanner.write, scan, config, lines=lines, vref_v=rig.parameters["vref_v"])
    rig.report(result.findings)
    colours = [config.channel] if config.one_channel else list(COLOURS)
    targets = {"black_target": BLACK_TARGET, "white_target": WHITE_TARGET}
    rig.run.measurements |= {"calibration_scans": len(scans), **targets}
    levels = {"offset": result.offsets, "gain": result.gains}
    for name, values in (levels | {"black": result.black, "white": result.white}).items():
        rig.run.measurements |= {f"{name}_{c}": round(values[COLOURS.index(c)]) for c in colours}
    caption = "Black and white during the calibration"
    rig.save_figure("calibration", caption, lambda: plot_calibration(scans, colours, **targets))
    return result


def _tolerance(sensor: Sensor, lines: int) -> int:
    """In 8-bit steps: rounding, and six times the noise of the dimmest pixel and its references."""
    dimmest_v = sensor.white_v * sensor.lamp * (1 - sensor.imbalance) * (1 - sensor.falloff)
    variance = (dimmest_v + 1.5 * sensor.dark_v) * sensor.electron_v + 2 * sensor.read_noise_v**2
    return 1 + math.ceil(6 * 255 * math.sqrt(variance * (1 + 1 / lines)) / dimmest_v)


def _eight_bits(codes: Column) -> Column:
    return np.stack([np.rint(line / 257).astype(np.uint8) for line in codes])


def _mean_error(picture: Column, expected: Column) -> float:
    """In 8-bit steps."""
    return round(float((np.maximum(picture, expected) - np.minimum(picture, expected)).mean()), 2)


BENCH = Bench(
    summary=__doc__,
    run=run,
    parameters={
        "part": "vsp3200",
        "assumptions": "default",
        "config": "auto",
        "pixels": 0,
        "lines": 0,
        "fit": True,
        "lamp": Sensor.lamp,
        "saturation_v": Sensor.saturation_v,
        "vref_v": 1.2,
        "line_clamp": False,
        "clock_mhz": 36.0,
    },
)
