"""The VSP3200 in every configuration, its registers, and the programmer and capture cores."""

from ..bench.bench import Bench
from .scanner.suite import Suite

_SUITE = Suite("vsp3200")

BENCH = Bench(
    summary=__doc__,
    run=_SUITE.run,
    parameters={"assumptions": "both"},
    covers=tuple(_SUITE.covers.values()),
)
