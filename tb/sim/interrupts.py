"""Turns the signals that end a process into an exception, so that it cleans up on its way out."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Iterator
from typing import Any


@contextlib.contextmanager
def raising(stop: type[BaseException], *signals: signal.Signals) -> Iterator[None]:
    """Raise `stop` at the first of `signals`. One that is ignored, as under nohup, stays so."""
    taken: list[int] = []

    def handle(number: int, _: object) -> None:
        if not taken:  # A second one would cut the cleaning short.
            taken.append(number)
            raise stop

    def unraisable(event: Any) -> None:
        # Python drops an exception that comes in a __del__ method, so send the signal again.
        if taken and isinstance(event.exc_value, stop):
            threading.Timer(0.05, os.kill, (os.getpid(), taken.pop())).start()
        else:
            hook(event)

    heeded = [number for number in signals if signal.getsignal(number) != signal.SIG_IGN]
    handlers = {number: signal.signal(number, handle) for number in heeded}
    hook, sys.unraisablehook = sys.unraisablehook, unraisable
    try:
        yield
    finally:
        sys.unraisablehook = hook
        for number, handler in handlers.items():
            signal.signal(number, handler)
