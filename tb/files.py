"""Writing files so that a reader sees the old content or the new, never a part."""

import uuid
from pathlib import Path

from frontporch.models.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write `content` to `path`, making its folder if need be. Text is written as UTF-8."""
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from None
