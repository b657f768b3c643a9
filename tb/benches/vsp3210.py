"""The VSP3210 in every configuration, and the timing and capture cores."""

from ..bench.bench import Bench
from .scanner.suite import Suite

_SUITE = Suite("vsp3210")

BENCH = Bench(
    summary=__doc__,
    run=_SUITE.run,
    parameters={"assumptions": "both"},
    covers=tuple(_SUITE.covers.values()),
)
