"""The error counts of the receiver and of the PRBS checker."""

from amaranth import Module, Signal, Value

COUNT_BITS = 16


def count_events(m: Module, count: Signal, event: Value) -> None:
    """Add 1 to `count` in each cycle with `event`. It stops at its top, never to look small."""
    with m.If(event & ~count.all()):
        m.d.sync += count.eq(count + 1)
