"""Every rule there is, and waivers of them."""

import pkgutil
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache
from importlib import import_module

from frontporch.models.errors import FrontporchError
from frontporch.models.finding import Finding, Rule

_PACKAGES = ("frontporch.models", "frontporch.tb")
_RUN_ELSEWHERE = "frontporch.tb.sim.in_simulator"
"""Its modules are cocotb tests, which only a simulator imports."""


@cache
def all_rules() -> dict[str, Rule]:
    """The rules by name, in its order. A rule is found by being a constant of any module."""
    found: dict[str, Rule] = {}
    for package in map(import_module, _PACKAGES):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.startswith(_RUN_ELSEWHERE):
                constants = vars(import_module(module.name)).values()
                for rule in (item for item in constants if isinstance(item, Rule)):
                    if found.setdefault(rule.name, rule) != rule:
                        raise FrontporchError(f"{module.name} reuses the rule name {rule.name}")
    return dict(sorted(found.items()))


def waived(findings: Iterable[Finding], names: Collection[str]) -> list[Finding]:
    """`findings`, with those of the named rules turned into notes."""
    return [
        replace(finding, severity="note", message=f"waived: {finding.message}")
        if finding.rule in names
        else finding
        for finding in findings
    ]
