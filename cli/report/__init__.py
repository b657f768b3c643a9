"""The reports that are written beside result.json."""

from frontporch.tb.output import Renderer

REPORTS: dict[str, Renderer] = {}
