"""Where a sweep's cases run: on local processes, or on a Dask cluster.

Both give each case exactly once, with its result, in the order in which they finish.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from concurrent import futures

from frontporch.models.errors import FrontporchError, InputError

from ..results.result import Result
from ..sim.interrupts import raising
from .case import Case, run_case

Finished = Generator[tuple[Case, Result], None, None]

_CONNECT_S = 10


def on_processes(cases: Sequence[Case], image: bytes | None, jobs: int) -> Finished:
    """Run the cases on `jobs` processes of this machine."""
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with futures.ProcessPoolExecutor(jobs, context, initializer=_start_worker) as pool:
        try:
            running = {pool.submit(_run_or_leave, case, image): case for case in cases}
            for future in futures.as_completed(running):
                yield running[future], future.result()
        except BaseException as error:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            if isinstance(error, futures.BrokenExecutor):
                raise FrontporchError(
                    "a worker process was killed; run the same command again to resume, "
                    "with fewer --jobs if memory ran out"
                ) from None
            raise


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end when it says so or when it is gone."""

    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _run_or_leave(case: Case, image: bytes | None) -> Result:
    try:
        with raising(SystemExit, signal.SIGTERM):
            return run_case(case, image)
    except SystemExit:  # Its simulator is gone by now. The pool would hand it the next case.
        os._exit(1)


def on_cluster(cases: Sequence[Case], image: bytes | None, scheduler: str) -> Finished:
    """Run the cases on a Dask cluster. The scheduler gives a dead worker's cases to the others."""
    try:
        import distributed
    except ImportError:
        raise FrontporchError(
            "--scheduler needs Dask; install frontporch's `dask` extra, or run: make setup"
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {scheduler!r} ({error}); "
            "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
        ) from None
    with client:
        # As a task, the picture is sent once and outlives the worker that holds it.
        shared = None if image is None else client.submit(bytes, image)
        running = {client.submit(run_case, case, shared, pure=False): case for case in cases}
        for future in distributed.as_completed(list(running), loop=client.loop):
            try:
                result = future.result()
            except (
                Exception
            ) as error:  # The cluster's trouble, such as a worker with no frontporch.
                result = Result(error=f"the cluster could not run it: {error!r}")
            yield running.pop(future), result
            future.release()
