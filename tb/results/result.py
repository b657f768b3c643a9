"""The outcome of a command, and its stored form, result.json."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

from frontporch.models.errors import InputError
from frontporch.models.finding import Finding

FORMAT = 1


@dataclass(kw_only=True)
class Run:
    """What one bench, or one check of a design, found. Paths are relative to result.json."""

    name: str
    simulator: str | None = None
    seed: int | None = None
    cycles_checked: int = 0
    mode: str | None = None
    """The name of the mode that was run, or that the measured timing is nearest to."""
    timing: dict[str, Any] | None = None
    """The timing at the pins, as `Mode.timing` gives it."""
    standard_timing: dict[str, Any] | None = None
    """The timing of `mode`."""
    assumed: list[str] = field(default_factory=list)
    """The figures that the pins do not show: keys of `timing`, `h_total` and `pixel_map`."""
    assumptions: list[str] = field(default_factory=list)
    """All that was assumed or guessed, in words, and what could not be checked."""
    rates: dict[str, float] = field(default_factory=dict)
    """`line_hz` and `frame_hz`, where time is known."""
    pins: str | None = None
    """The interface and its pins, and the outputs that were not used."""
    frames: list[str] = field(default_factory=list)
    comparison: dict[str, str] | None = None
    """The pictures `expected`, `observed` and `difference` of the first frame that was wrong."""
    raster: str | None = None
    """A picture of the first frame with its porches and syncs."""
    figures: dict[str, str] = field(default_factory=dict)
    """Other pictures and plots: each one's path, and its caption."""
    waves: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    excerpt: dict[str, Any] | None = None
    """Around the first fault: `first_cycle`, `fault_cycle`, `observed`, `expected`, `inputs`."""
    measurements: dict[str, int | float | str] = field(default_factory=dict)
    coverage: dict[str, dict[str, int]] = field(default_factory=dict)
    """For each group, how often each of its bins was hit."""
    notes: list[str] = field(default_factory=list)
    rerun: str | None = None
    """The command that repeats this run."""

    @property
    def passed(self) -> bool:
        """Whether something was checked, and no finding is an error."""
        return self.cycles_checked > 0 and all(f.severity != "error" for f in self.findings)


@dataclass(kw_only=True)
class Result:
    """The runs of one command. `error` says why it could not be completed, if it could not."""

    runs: list[Run] = field(default_factory=list)
    error: str | None = None

    @property
    def verdict(self) -> Literal["pass", "fail", "error"]:
        """`pass` only if there are runs and every one of them passed."""
        if self.error is not None or not self.runs:
            return "error"
        return "pass" if all(run.passed for run in self.runs) else "fail"

    @property
    def coverage(self) -> dict[str, dict[str, int]]:
        """The coverage of all the runs, added up."""
        merged: dict[str, Counter[str]] = {}
        for run in self.runs:
            for group, bins in run.coverage.items():
                merged.setdefault(group, Counter()).update(bins)
        return {group: dict(bins) for group, bins in merged.items()}

    def to_json(self) -> str:
        """The text of result.json."""
        runs = [asdict(run) for run in self.runs]
        for run in runs:
            run["findings"] = [_without_nulls(finding) for finding in run["findings"]]
        content = {"format": FORMAT, "verdict": self.verdict, "error": self.error, "runs": runs}
        return json.dumps(_without_nulls(content), indent=1, default=lambda n: n.item()) + "\n"

    @classmethod
    def load(cls, path: Path | str) -> "Result":
        """Read a result.json. Keys that this release does not know are passed over."""
        try:
            content = json.loads(Path(path).read_bytes())
            if content["format"] != FORMAT:
                raise InputError(f"{path} has format {content['format']!r}; upgrade frontporch")
            runs = [Run(**_known(Run, run)) for run in content["runs"]]
            for run, stored in zip(runs, content["runs"], strict=True):
                run.findings = [Finding(**_known(Finding, f)) for f in stored.get("findings", [])]
            return cls(runs=runs, error=content.get("error"))
        except InputError:
            raise
        except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(
                f"cannot read {path} as a result ({error}); name one that frontporch wrote"
            ) from None


def _without_nulls(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _known(kind: type, values: dict[str, Any]) -> dict[str, Any]:
    names = {item.name for item in fields(kind)}
    return {key: value for key, value in values.items() if key in names}
