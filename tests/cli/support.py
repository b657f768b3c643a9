"""Running the command as a user does."""

import contextlib
import json
import signal
import subprocess
import sys
import time

import psutil

COMMAND = [sys.executable, "-m", "frontporch.cli"]


def frontporch(*arguments, cwd, status=0, **options):
    """Run the command to its end, and check its exit status and that there is no traceback."""
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


@contextlib.contextmanager
def running(*arguments, cwd):
    """The command at work. It heeds Ctrl-C even if the tests, as a background job, do not."""
    with subprocess.Popen(
        [*COMMAND, *arguments],
        cwd=cwd,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def stored(folder):
    """The content of result.json."""
    return json.loads((folder / "result.json").read_text())


def alive(process):
    """Whether a psutil process still runs."""
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def wait_until(condition, what):
    """Wait for something that another process does, and return it."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.02)
    return value
