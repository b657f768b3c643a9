"""One case of a sweep. It carries all that a worker needs, so workers share no folder."""

import hashlib
import tempfile
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from frontporch import models, rtl, tb
from frontporch.models.errors import FrontporchError

from ..bench.bench import Settings, find_bench
from ..bench.rig import Rig
from ..results.result import Result


@cache
def code_mark() -> str:
    """Tells this installation's models, cores and benches from any other's."""
    digest = hashlib.sha256()
    for package in (models, rtl, tb):
        for file in sorted(Path(package.__path__[0]).rglob("*")):
            if file.suffix in (".py", ".csv", ".cpp"):
                digest.update(file.read_bytes())
    return digest.hexdigest()


@dataclass(frozen=True)
class Case:
    """A bench, its settings, and the `code_mark` of the installation that asks for it."""

    bench: str
    settings: Settings
    code: str

    @property
    def command(self) -> str:
        """The command that runs this case alone."""
        return self.settings.command(self.bench)


def run_case(case: Case, image: bytes | None) -> Result:
    """Run `case`, with `image` as the content of its picture. No file is kept."""
    if case.code != code_mark():
        return Result(error="a worker has another version of frontporch; install the same on all")
    with tempfile.TemporaryDirectory(prefix="frontporch-") as folder:
        settings = case.settings
        if settings.image and image is not None:
            copy = Path(folder, settings.image.name)
            copy.write_bytes(image)
            settings = replace(settings, image=copy)
        try:
            run = Rig(case.bench, find_bench(case.bench), settings).execute()
        except FrontporchError as error:
            return Result(error=str(error))
    run.rerun = case.command
    return Result(runs=[run])
