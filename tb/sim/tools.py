"""Finds outside programs, or says how to get them."""

import os
import shutil
import sys
from pathlib import Path

from frontporch.models.errors import FrontporchError

from .cache import cached
from .process import run_tool


class NotInstalled(FrontporchError):
    """A program is missing. The message says how to install it."""


def identity(program: Path) -> str:
    """Text that changes when a program is replaced, for the key of a build."""
    status = program.stat()
    return f"{program.resolve()} {status.st_size} {status.st_mtime_ns}"


def on_path(program: str, what: str, *, debian: str, homebrew: str) -> Path:
    """A program on PATH. `debian` and `homebrew` are the packages that hold it."""
    if found := shutil.which(program):
        return Path(found).absolute()
    is_mac = sys.platform == "darwin"
    remedy = f"brew install {homebrew}" if is_mac else f"sudo apt-get install {debian}"
    raise NotInstalled(f"{what} is not installed ({program} is not on PATH); run: {remedy}")


def cocotb_config(*question: str) -> str:
    """What `cocotb-config` answers. It takes a while to start, so its answers are cached."""
    from importlib.metadata import version

    def ask(folder: Path) -> None:
        command = [sys.executable, "-m", "cocotb_tools.config", *question]
        try:
            (folder / "answer").write_bytes(run_tool(command, doing="cocotb-config").strip())
        except FrontporchError as error:
            raise NotInstalled(
                f"{error}\ncocotb needs Python's shared library; on Debian and Ubuntu run: "
                "sudo apt-get install libpython3-dev"
            ) from None

    key = [sys.executable, sys.version, version("cocotb"), *question]
    return os.fsdecode(cached("answer", key, ask).read_bytes())
