"""A build cache keyed on content. An entry is there whole, or not at all."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from platformdirs import user_cache_path

from frontporch.models.errors import FrontporchError


def cache_folder() -> Path:
    """Where builds are kept: `FRONTPORCH_CACHE`, or the user's cache. It is safe to delete."""
    return Path(os.environ.get("FRONTPORCH_CACHE") or user_cache_path("frontporch")).absolute()


def cached(product: str, key: Iterable[str | bytes], build: Callable[[Path], object]) -> Path:
    """The file `product` for `key`, calling `build` with an empty folder to make it if need be.

    `key` must hold all that the product depends on. Processes that want the same entry wait for
    the one that builds it, and a build that is interrupted is never taken for a finished one.
    """
    digest = hashlib.sha256(product.encode())
    for part in key:
        data = part if isinstance(part, bytes) else os.fsencode(part)
        digest.update(hashlib.sha256(data).digest())
    entry = cache_folder() / digest.hexdigest()[:32]
    if not (entry / product).exists():
        try:
            _fill(entry, product, build)
        except OSError as error:
            raise FrontporchError(
                f"cannot build in {entry.parent}: {error.strerror}; "
                "set FRONTPORCH_CACHE to a folder that you can write to"
            ) from error
    return entry / product


def _fill(entry: Path, product: str, build: Callable[[Path], object]) -> None:
    from filelock import FileLock  # Slow to import, and a cached run never needs it.

    entry.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(entry.with_suffix(".lock")):
        if (entry / product).exists():
            return
        draft = entry.with_suffix(".draft")
        for remains in (draft, entry):
            shutil.rmtree(remains, ignore_errors=True)
        draft.mkdir()
        try:
            build(draft)
            draft.rename(entry)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
