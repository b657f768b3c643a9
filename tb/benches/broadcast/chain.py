"""Carries a picture through the RTL chain and the chip, and rebuilds it from the waveforms."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.broadcast import BroadcastChain, CompositeChecker, Format, psnr_db
from frontporch.models.display import Frame
from frontporch.models.errors import InputError
from frontporch.models.finding import FindingLog
from frontporch.models.ths8134 import THS8134_TIMING, Ths8134Checker, Ths8134Model
from frontporch.models.ths8134.data import INPUT_MODES
from frontporch.models.video import encode_png
from frontporch.rtl.broadcast.system import BroadcastSystem

from ...bench.raster import report_rate
from ...bench.rig import Rig
from ...bench.stimulus import resets_at
from ...compare.frames import FrameKeeper
from ...compare.subsampling import LOW_PSNR, floor_db, subsampled_psnr_db
from ...results.output import Output
from .formats import frames_cycles
from .monitor import AnalogScreen, Oscilloscope, Outputs, chip_errors

PATHS = {name: name for name in INPUT_MODES} | {"bt656": "ypbpr422-1x8"}
"""The ways from the frame buffer to the chip, each with the chip's input mode."""

Keep = Literal["frame", "figure"] | None
"""What a run keeps of a route: its own frame, levels and plots; a further picture; or nothing."""

# What rounding can cost a flat colour, whose errors do not average out, in LSBs rms. BT.656 rounds
# twice. A chip at its limits adds 2.5 % of full scale and its INL.
_ROUNDING_LSB = {"gbr": 0.0, "bt656": 2.5}
_USUAL_ROUNDING_LSB, _LIMITS_LSB = 1.5, 10.0
_WORTH_A_NOTE_DB = 40


@dataclass(frozen=True, kw_only=True)
class Route:
    """A format, its way to the chip, and the chip. `min_psnr_db` of 0 leaves the floor to us."""

    video: Format
    path: str
    sync_on_all: bool
    revision: str
    errors: str
    min_psnr_db: float


def carry(rig: Rig, route: Route, picture: Column, *, frames: int, keep: Keep) -> None:
    """Run `frames` frames of `picture`, with every cycle of the pins and currents checked."""
    video, mode = route.video, INPUT_MODES[PATHS[route.path]]
    per_pixel = mode.clocks_per_pixel
    label = f"{video.name} {route.path}"
    if report_rate(rig, THS8134_TIMING, video.mode, severity="error", clocks_per_pixel=per_pixel):
        label += " (too fast for the THS8134)"
        note = f"{label}: past 80 MSPS, so its waveforms are those of an 80 MHz clock"
        rig.run.notes.insert(0, note)

    options: dict[str, Any] = {
        "mode": video,
        "input_mode": mode.name,
        "sync_on_all": route.sync_on_all,
        "bt656": route.path == "bt656",
    }
    chain = BroadcastChain(picture, **options)
    outputs = Outputs(
        video=video,
        clocks_per_pixel=per_pixel,
        is_gbr=route.path == "gbr",
        sync_on_all=route.sync_on_all,
        errors=chip_errors(route.errors, rig.run.seed or 0),
    )
    cycles = frames_cycles(video, frames, per_pixel)
    judge = _Judge(rig, route, chain, picture, keep)
    monitor, scope = AnalogScreen(rig, outputs, judge.show), Oscilloscope(rig, outputs, cycles)
    pulses, misuse = CompositeChecker(mode=video), Ths8134Checker()

    def stimulus() -> Iterator[Block]:
        # The lines after the last frame are white, for the levels to be measured on.
        to_white = (frames * video.frame_cycles + video.line_clocks) * per_pixel
        for block in map(chain.read, resets_at(cycles, [0])):
            if to_white < len(block):
                kept = np.arange(len(block)) < to_white
                block = block | {c: np.where(kept, block[c], np.uint8(255)) for c in "rgb"}
            to_white -= len(block)
            yield block

    def watch(inputs: Block, observed: Block) -> None:
        pulses.feed(observed)
        misuse.feed(observed | inputs.select("rst"))
        monitor.watch(observed)
        scope.watch(observed)

    rig.compare(
        BroadcastSystem(revision=route.revision, **options),
        _SystemModel(chain, route.revision),
        stimulus(),
        cycles=cycles,
        label=label,
        clock_hz=per_pixel * video.pixel_clock_hz,
        locate=monitor.locate,
        watch=watch,
    )
    rig.report([*pulses.finish(), *misuse.finish()])
    monitor.finish()
    judge.finish(frames)
    # The waveform of a design that has failed may have no sync to trigger on.
    with suppress(*([] if rig.run.passed else [InputError])):
        if keep == "frame":
            scope.measure()
        if keep == "frame" and not rig.short:
            scope.plot_line("line", f"One line at the three outputs: {route.path}")
            scope.plot_vertical_interval()
        elif keep == "figure":
            scope.plot_line(f"line-{route.path}", f"One line at the three outputs: {route.path}")


class _SystemModel:
    """The model of `BroadcastSystem`, for stimulus that came from the chain's `read`."""

    def __init__(self, chain: BroadcastChain, revision: str) -> None:
        self._chain, self._chip = chain, Ths8134Model(revision=revision)

    def step(self, block: Block, /) -> Block:
        pins = self._chain.drive(block)
        return pins | self._chip.step(pins | block.select("rst")) | block.select("x", "y")


class _Judge:
    """Turns each frame into RGB, which must be exact in GBR and reach a PSNR otherwise."""

    def __init__(
        self, rig: Rig, route: Route, chain: BroadcastChain, picture: Column, keep: Keep
    ) -> None:
        self._rig, self._route, self._chain, self._keep = rig, route, chain, keep
        self._sent = chain.shown()
        self._expected = picture * self._sent[..., None]
        allowance_lsb = _ROUNDING_LSB.get(route.path, _USUAL_ROUNDING_LSB)
        allowance_lsb += _LIMITS_LSB * (route.errors == "limits")
        best_db = math.inf
        if INPUT_MODES[PATHS[route.path]].m1:
            best_db = subsampled_psnr_db(self._expected, chain.matrix)
            if keep and best_db < _WORTH_A_NOTE_DB:
                rig.run.notes.append(f"4:2:2 alone limits this picture to {best_db:.1f} dB")
        self._floor_db = None
        if allowance_lsb:
            self._floor_db = route.min_psnr_db or floor_db(best_db, allowance_lsb)
        output = rig.output if keep == "frame" else Output(None)
        self._keeper = FrameKeeper(rig.run, output, None if allowance_lsb else self._expected)
        self._findings = FindingLog()
        self._worst_db = math.inf
        if keep == "frame" and not self._sent.all():
            rig.run.notes.append(
                f"line {route.video.start_line - 1} is a half line, so the picture's last row "
                f"ends after {np.count_nonzero(self._sent[-1])} pixels"
            )

    def show(self, frame: Frame) -> None:
        pixels, number = self._chain.to_rgb(frame.pixels[..., [1, 2, 0]]), self._keeper.count
        if self._floor_db is not None and pixels.shape == self._expected.shape:
            found_db = psnr_db(self._expected, pixels)
            self._worst_db = min(self._worst_db, found_db)
            if found_db < self._floor_db:
                self._findings.add(
                    LOW_PSNR.broken(
                        f"{self._route.path}: frame {number} has a PSNR of {found_db:.1f} dB, "
                        f"and the floor is {self._floor_db:.1f} dB",
                        frame=number,
                        measured=round(found_db, 2),
                        expected=round(self._floor_db, 2),
                        cause=self._cause(),
                    )
                )
        if self._keep == "figure" and not number:
            caption = f"The picture, rebuilt from the waveforms: {self._route.path}"
            self._rig.save_figure(self._route.path, caption, lambda: encode_png(pixels))
        self._keeper.show(replace(frame, pixels=pixels))

    def finish(self, frames: int) -> None:
        findings = [*self._findings, *self._keeper.finish(at_least=frames)]
        self._rig.report(findings)
        if not self._keep or not self._keeper.count:
            return
        path, measurements = self._route.path, self._rig.run.measurements
        if self._floor_db is None:
            measurements[f"{path}_picture"] = "wrong" if findings else "exact"
        elif self._worst_db == math.inf:
            measurements[f"{path}_picture"] = "exact"
        else:
            measurements[f"{path}_psnr_db"] = round(self._worst_db, 2)
            measurements[f"{path}_psnr_floor_db"] = round(self._floor_db, 2)

    def _cause(self) -> str | None:
        route = self._route
        if route.path == "gbr" or route.sync_on_all or route.revision == "B":
            return None
        return (
            "with sync on Y alone only revision B blanks Pb and Pr at mid-scale, as monitors need"
        )
