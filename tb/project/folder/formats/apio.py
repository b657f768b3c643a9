"""Apio's `apio.ini`. The sources are all those in its folder."""

import re

from ..project import Project, read_settings


def read(project: Project) -> None:
    """Fill in `project` from `[common]` and the default environment, which is else the first."""
    text = read_settings(project.path)
    default = re.search(r"^default-env[ \t]*=[ \t]*(\S+)", text, re.MULTILINE)
    first = re.search(r"^\[(env[^][\n]*+)\]", text, re.MULTILINE)
    wanted = ("common", f"env:{default[1]}" if default else first[1] if first else "")
    section = key = ""
    for number, line in enumerate(text.split("\n"), 1):
        value = re.split("[;#]", line)[0].strip()
        if value.startswith("["):
            section = value.strip("[]")
        elif value and not line[0].isspace():
            key, _, value = map(str.strip, value.partition("="))
        if section in wanted and key == "top-module" and not value.startswith("["):
            project.set_top(value, f"{project.path}:{number}")
        elif section in wanted and key == "defines":
            project.define(value)
