"""Checks the frames that a run rebuilt against the picture that was sent, and keeps a few."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from frontporch.models.block import Column
from frontporch.models.display import Frame
from frontporch.models.errors import InputError, in_range
from frontporch.models.finding import Finding, FindingLog, Rule
from frontporch.models.video import encode_png

from ..results.output import Output
from ..results.result import Run
from .frame_pictures import difference_picture, raster_picture
from .region import region_text
from .scoreboard import side_by_side
from .subsampling import Leeway

if TYPE_CHECKING:
    from .causes.pictures import PictureDiagnosis

PICTURE_MISMATCH = Rule("picture-mismatch", "A frame differs from the picture that was expected.")
FRAME_COUNT = Rule("frame-count", "Fewer whole frames came out than were asked for.")

MAX_SAVED = 8
"""The most frames that one run saves."""


class FrameKeeper:
    """Saves the first frame of a run and any that fail. With no `expected`, none can fail.

    With `keep_all` it saves every frame, up to `MAX_SAVED`. `name` is that of a frame's file,
    without `.png`; it is formatted with the frame's number.

    `bits` is the design's depth, for all colours or as (red, green, blue). A picture of `uint8`
    has the design's bits at the top of each byte, and the rest is not compared. One of `uint16`
    holds the design's codes themselves; against an 8-bit picture their top 8 bits are compared.
    A colour may be off by `tolerance` steps of the depth that is compared.

    `subsampled` names the colour matrix of a wire that is 4:2:2. A pixel may then have any chroma
    between those of its neighbours in the line.
    """

    def __init__(
        self,
        run: Run,
        output: Output,
        expected: Column | None = None,
        *,
        keep_all: bool = False,
        bits: int | Sequence[int] | None = None,
        tolerance: int = 0,
        subsampled: str | None = None,
        name: str = "frame-{:04}",
    ) -> None:
        self._run, self._output, self._expected = run, output, expected
        self._keep_all, self._stem = keep_all, name
        depths = tuple(bits) if isinstance(bits, Sequence) else (16 if bits is None else bits,) * 3
        if len(depths) != 3:
            raise InputError(f"bits is {bits!r}; give one depth, or three: red, green and blue")
        self._bits = [in_range("bits", depth, 1, 16) for depth in depths]
        self._bits_known = bits is not None
        self._leeway = Leeway(in_range("tolerance", tolerance, 0, 0xFFFF), subsampled)
        self._ever_wrong: Column | None = None
        """The pixels that were wrong in any frame."""
        self._low_bits = False
        self._findings = FindingLog()
        self._diagnosis: PictureDiagnosis | None = None
        self._misfit = False
        self.count = 0
        output.claim(self._name())

    def show(self, frame: Frame) -> None:
        """Take a display's next frame, as its `on_frame`. The first also gives `Run.raster`."""
        if self._output.folder and not self._run.raster:
            picture = raster_picture(frame, self._visible)
            self._run.raster = self._save("raster", picture)
        self.add(frame.pixels)

    def add(self, pixels: Column) -> None:
        """Take the next frame: height x width x 3."""
        wrong = None
        failed = self._expected is not None and pixels.shape != self._expected.shape
        if failed:
            self._wrong_size(pixels)
        elif self._expected is not None:
            wrong = self._compare(self._expected, pixels)
            failed = wrong is not None
        if self._output.folder:
            self._keep(pixels, failed, wrong)
        self.count += 1

    def matches(self, pixels: Column) -> bool:
        """Whether `add` would pass this frame. Nothing is recorded."""
        return not self.differing(pixels)

    def differing(self, pixels: Column) -> int:
        """How many pixels of this frame `add` would fail. Nothing is recorded.

        If the sizes differ, it is all the pixels of the larger picture.
        """
        if self._expected is None:
            return 0
        if pixels.shape != self._expected.shape:
            return max(p.shape[0] * p.shape[1] for p in (pixels, self._expected))
        _, ours, theirs = self._planes(self._expected, pixels)
        return int(np.count_nonzero(self._leeway.wrong(ours, theirs)))

    def add_figure(self, stem: str, caption: str, pixels: Column) -> None:
        """Save a further picture, of the frames' depth, as `stem`.png among the run's figures."""
        if self._output.folder:
            self._run.figures[self._save(stem, self._visible(pixels))] = caption

    def finish(self, at_least: int = 0) -> list[Finding]:
        """What was wrong with the frames, of which there should have been `at_least`."""
        if self.count < at_least:
            message = f"only {self.count} of {at_least} frames came"
            self._findings.add(FRAME_COUNT.broken(message, measured=self.count, expected=at_least))
        return [
            self._with_cause(f) if f.rule == PICTURE_MISMATCH.name else f for f in self._findings
        ]

    def _with_cause(self, finding: Finding) -> Finding:
        cause = self._diagnosis.cause(self.count) if self._diagnosis and not self._misfit else None
        if self._low_bits and not (cause or self._misfit):
            cause = (
                "the low bits of each colour are sent where the top bits belong, as by VESA's "
                "first three lanes into an 18-bit panel (explains every mismatch)"
            )
        message = finding.message
        if finding.count > 1:
            message = message.replace("\n", f"; {finding.count} of {self.count} frames differ\n", 1)
        if cause is None and self._ever_wrong is not None and finding.pixel is not None:
            message += f"\n{region_text(self._ever_wrong)}"
        return replace(finding, message=message, cause=cause)

    def _name(self) -> str:
        return f"{self._run.name}/{self._stem.format(self.count)}.png"

    def _keep(self, pixels: Column, failed: bool, wrong: Column | None) -> None:
        run, first_fault = self._run, failed and not self._run.comparison
        wanted = failed or self._keep_all or not self.count
        if first_fault or (wanted and len(run.frames) < MAX_SAVED):
            [name] = self._output.write(self._name(), encode_png(self._visible(pixels)))
            if len(run.frames) < MAX_SAVED:
                run.frames.append(name)
        if first_fault and self._expected is not None:
            expected = self._visible(self._expected)
            run.comparison = {"expected": self._save("expected", expected), "observed": name}
            if wrong is not None:
                difference = difference_picture(expected, wrong)
                run.comparison["difference"] = self._save("difference", difference)

    def _save(self, stem: str, picture: Column) -> str:
        return self._output.write(f"{self._run.name}/{stem}.png", encode_png(picture))[0]

    def _visible(self, pixels: Column) -> Column:
        """`pixels` with 8 bits a colour."""
        if pixels.dtype != np.uint16:
            return pixels.astype(np.uint8, copy=False)
        white = np.array([(1 << depth) - 1 for depth in self._bits], np.uint32)
        return (np.minimum(pixels, white) * 255 // white).astype(np.uint8)

    def _wrong_size(self, pixels: Column) -> None:
        assert self._expected is not None
        self._misfit = True
        ours, theirs = (f"{p.shape[1]}x{p.shape[0]}" for p in (pixels, self._expected))
        message = f"frame {self.count} is {ours}, and the picture {theirs}"
        self._findings.add(
            PICTURE_MISMATCH.broken(message, frame=self.count, measured=ours, expected=theirs)
        )

    def _compare(self, expected: Column, observed: Column) -> Column | None:
        """Report the pixels that differ, and return their mask if there are any."""
        if expected.dtype == observed.dtype and np.array_equal(expected, observed):
            return None
        depths, ours, theirs = self._planes(expected, observed)
        wrong = self._leeway.wrong(ours, theirs)
        if not wrong.any():
            return None
        self._ever_wrong = wrong if self._ever_wrong is None else self._ever_wrong | wrong
        line, pixel = divmod(int(wrong.argmax()), wrong.shape[1])
        wanted, got = ([int(plane[line, pixel]) for plane in planes] for planes in (ours, theirs))
        cells = (dict(zip("rgb", map(str, codes), strict=True)) for codes in (wanted, got))
        self._findings.add(
            PICTURE_MISMATCH.broken(
                f"frame {self.count}: {np.count_nonzero(wrong)} of {wrong.size} pixels differ, "
                f"first at line {line}, pixel {pixel}\n{side_by_side(*cells)}",
                frame=self.count,
                line=line,
                pixel=pixel,
                measured=str(got),
                expected=str(wanted),
            )
        )
        if self._diagnosis is None:
            from .causes.pictures import PictureDiagnosis

            known = self._bits_known or observed.dtype == np.uint16
            unseen = min(self._bits) - min(depths) if known else 0
            self._diagnosis = PictureDiagnosis(ours, depths, unseen=unseen, leeway=self._leeway)
            self._low_bits = expected.dtype == np.uint8
        self._diagnosis.add(self.count, theirs)
        self._low_bits &= all(
            np.array_equal(expected[..., c] & (1 << depths[c]) - 1, theirs[c]) for c in range(3)
        )
        return wrong

    def _planes(
        self, expected: Column, observed: Column
    ) -> tuple[list[int], list[Column], list[Column]]:
        """The depth at which each colour is compared, and both pictures' colours at that depth."""
        deep = expected.dtype == observed.dtype == np.uint16
        depths = [depth if deep else min(depth, 8) for depth in self._bits]
        return depths, self._codes(expected, depths), self._codes(observed, depths)

    def _codes(self, pixels: Column, depths: Sequence[int]) -> list[Column]:
        """The three colours, each cut down to its depth."""
        held = self._bits if pixels.dtype == np.uint16 else (8, 8, 8)
        return [pixels[..., c] >> held[c] - depths[c] for c in range(3)]
