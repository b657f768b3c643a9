"""report.html: one file that needs no network and runs no script."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from frontporch.models.errors import FrontporchError
from frontporch.models.finding import Finding, Severity
from frontporch.tb.compare.frame_pictures import RASTER_KEY
from frontporch.tb.results.result import Result, Run
from frontporch.tb.sim.cache import cached

from .images import Gallery
from .text import number, printable, titles, why_unfinished
from .waveform import lay_out

if TYPE_CHECKING:
    from jinja2 import Template

MAX_SECTIONS = 24
"""The most runs that are shown in full. Those that failed come first."""

_MOST_ALIKE = 3
"""In a larger result, the findings that are shown for one rule. The other runs are only named."""


@dataclass(frozen=True)
class _Entry:
    """A run with its place on the page."""

    anchor: str
    title: str
    run: Run


@dataclass
class _Card:
    """A finding, and the runs with one like it that is not shown."""

    entry: _Entry
    finding: Finding
    others: list[_Entry] = field(default_factory=list)


def render_page(result: Result, folder: Path) -> str:
    """The text of report.html, with the pictures that `result` has in `folder`."""
    entries = [
        _Entry(f"run-{index}", title, run)
        for index, (title, run) in enumerate(zip(titles(result.runs), result.runs, strict=True))
    ]
    entries.sort(key=lambda entry: entry.run.passed)
    failed = [entry for entry in entries if not entry.run.passed]
    crowded = len(entries) > MAX_SECTIONS
    page = _template().render(
        verdict=result.verdict,
        error=why_unfinished(result) if result.verdict == "error" else None,
        entries=entries,
        failed=failed,
        shown=(failed[:MAX_SECTIONS] or entries[:1]) if crowded else entries,
        crowded=crowded,
        cycles=sum(run.cycles_checked for run in result.runs),
        severities=Counter(f.severity for run in result.runs for f in run.findings),
        cards=_cards(entries, _MOST_ALIKE if crowded else None),
        coverage=result.coverage,
        raster_key=RASTER_KEY,
        image=Gallery(folder).load,
        lay_out=lay_out,
        timing_rows=_timing_rows,
    )
    return printable(page)


def _template() -> "Template":
    """Compiling the templates is a third of a report's time, so the build cache keeps them."""
    import jinja2

    sources = Path(__file__).with_name("templates")
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(sources),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "thousands": "{:,}".format}
    files = [Path(__file__), *sorted(sources.iterdir())]
    with suppress(FrontporchError):  # A cache that cannot be written must not cost the report.
        compiled = cached(
            "templates",
            [jinja2.__version__, *(file.read_bytes() for file in files)],
            lambda folder: environment.compile_templates(
                folder / "templates", zip=None, ignore_errors=False
            ),
        )
        environment.loader = jinja2.ModuleLoader(compiled)
    return environment.get_template("report.html")


def _cards(entries: list[_Entry], most_alike: int | None) -> list[_Card]:
    cards: list[_Card] = []
    alike: dict[tuple[str, str], list[_Card]] = {}
    for entry in entries:
        for finding in entry.run.findings:
            earlier = alike.setdefault((finding.rule, finding.severity), [])
            if len(earlier) != most_alike:
                earlier.append(_Card(entry, finding))
                cards.append(earlier[-1])
            elif entry is not (earlier[-1].others or [earlier[-1].entry])[-1]:
                earlier[-1].others.append(entry)
    return sorted(cards, key=lambda card: get_args(Severity).index(card.finding.severity))


def _timing_rows(run: Run) -> Iterator[tuple[str, str | None, str | None, str]]:
    """Each figure's name, its measured and its standard value, and how far they are apart."""
    measured, standard = (_figures(t) if t else {} for t in (run.timing, run.standard_timing))
    for name in measured or standard:
        ours, theirs, gap = measured.get(name), standard.get(name), ""
        is_assumed = name in run.assumed and ours is not None
        if ours is not None and theirs is not None and ours != theirs and not is_assumed:
            gap = "differs"
            if isinstance(ours, float):
                share = ours / theirs - 1
                gap = f"{100 * share:+.2f} %" if abs(share) >= 5e-5 else ""
            elif isinstance(ours, int):
                gap = f"{ours - theirs:+}"
        yield (
            _NAMES[name],
            ours if ours is None else number(ours) + (" (assumed)" if is_assumed else ""),
            theirs if theirs is None else number(theirs),
            gap,
        )


_PARTS = {"active": "active", "front": "front porch", "sync": "sync", "back": "back porch"}
_NAMES = {"pixel_clock_hz": "Pixel clock, MHz", "interlaced": "Scan"}
"""Each figure's key, and its name on the page."""
for _axis, _unit in (("h", "clocks"), ("v", "lines")):
    for _part, _words in (_PARTS | {"total": "total"}).items():
        _NAMES[f"{_axis}_{_part}"] = f"{_axis.upper()} {_words}, {_unit}"
    _NAMES[f"{_axis}_polarity"] = f"{_axis.upper()} sync polarity"


def _figures(timing: Mapping[str, Any]) -> dict[str, Any]:
    hz = timing.get("pixel_clock_hz")
    figures = {
        "pixel_clock_hz": hz / 1e6 if hz else None,
        "interlaced": "interlaced" if timing.get("interlaced") else "progressive",
    }
    for axis in "hv":
        counts = {f"{axis}_{part}": timing.get(f"{axis}_{part}") for part in _PARTS}
        figures |= counts
        # The porches of an interlaced mode are those of one field, and do not add up to a frame.
        if None not in counts.values() and not (axis == "v" and timing.get("interlaced")):
            figures[f"{axis}_total"] = sum(count or 0 for count in counts.values())
        polarity = timing.get(f"{axis}_polarity", "")
        figures[f"{axis}_polarity"] = {"+": "positive", "-": "negative"}.get(polarity)
    return figures
