"""The reports that are written beside result.json."""

from frontporch.tb.results.output import Renderer

from .junit import render_junit
from .page import render_page

__all__ = ["REPORTS"]

REPORTS: dict[str, Renderer] = {"report.html": render_page, "junit.xml": render_junit}
"""By file name, for the `reports` of `run_benches`."""
