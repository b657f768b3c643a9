"""Checks the frames that a run rebuilt against the picture that was sent, and keeps a few."""

import numpy as np

from frontporch.models.block import Column
from frontporch.models.finding import Finding, FindingLog, Rule
from frontporch.models.video import encode_png

from .output import Output
from .result import Run

PICTURE_MISMATCH = Rule("picture-mismatch", "A frame differs from the picture that was expected.")
FRAME_COUNT = Rule("frame-count", "Fewer whole frames came out than were asked for.")

MAX_SAVED = 8
"""The most frames that one run saves."""


class FrameKeeper:
    """Saves the first frame of a run and any that fail. With no `expected`, none can fail."""

    def __init__(self, run: Run, output: Output, expected: Column | None = None) -> None:
        self._run, self._output, self._expected = run, output, expected
        self._findings = FindingLog()
        self.count = 0
        output.claim(self._name())

    def add(self, pixels: Column) -> None:
        """Take the next frame: height x width x 3."""
        fault = self._fault(pixels)
        if fault:
            self._findings.add(fault)
        if (fault or not self.count) and self._output.folder and len(self._run.frames) < MAX_SAVED:
            self._run.frames += self._output.write(self._name(), encode_png(pixels))
        self.count += 1

    def finish(self, at_least: int = 0) -> list[Finding]:
        """What was wrong with the frames, of which there should have been `at_least`."""
        if self.count < at_least:
            message = f"only {self.count} of {at_least} frames came"
            self._findings.add(FRAME_COUNT.broken(message, measured=self.count, expected=at_least))
        return list(self._findings)

    def _name(self) -> str:
        return f"{self._run.name}/frame-{self.count:04}.png"

    def _fault(self, pixels: Column) -> Finding | None:
        if self._expected is None or np.array_equal(pixels, self._expected):
            return None
        if pixels.shape != self._expected.shape:
            ours, theirs = (f"{p.shape[1]}x{p.shape[0]}" for p in (pixels, self._expected))
            message = f"frame {self.count} is {ours}, and the picture {theirs}"
            return PICTURE_MISMATCH.broken(
                message, frame=self.count, measured=ours, expected=theirs
            )
        wrong = (pixels != self._expected).any(axis=2)
        line, pixel = divmod(int(wrong.argmax()), wrong.shape[1])
        return PICTURE_MISMATCH.broken(
            f"frame {self.count}: {np.count_nonzero(wrong)} of {wrong.size} pixels differ, "
            f"first at line {line}, pixel {pixel}",
            frame=self.count,
            line=line,
            pixel=pixel,
            measured=str(pixels[line, pixel].tolist()),
            expected=str(self._expected[line, pixel].tolist()),
        )
