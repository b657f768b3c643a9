import signal
import time

import pytest

from frontporch.tb.sim.interrupts import raising


class Stop(BaseException):
    pass


def test_a_signal_that_lands_in_a_finaliser_is_not_lost():
    class Doomed:
        def __del__(self):
            signal.raise_signal(signal.SIGUSR1)

    with pytest.raises(Stop), raising(Stop, signal.SIGUSR1):
        Doomed()
        for _ in range(3000):
            time.sleep(0.01)


def test_an_ignored_signal_stays_ignored():
    before = signal.signal(signal.SIGUSR1, signal.SIG_IGN)
    try:
        with raising(Stop, signal.SIGUSR1):
            assert signal.getsignal(signal.SIGUSR1) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGUSR1, before)
