"""Every rule there is, and waivers of them."""

import pkgutil
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache
from importlib import import_module

from frontporch.models.errors import FrontporchError, one_of
from frontporch.models.finding import Finding, Rule

_PACKAGES = ("frontporch.models", "frontporch.tb")
_RUN_ELSEWHERE = "frontporch.tb.sim.in_simulator"
"""Its modules are cocotb tests, which only a simulator imports."""

SAME_FAULT = ({"lvds-clock-word", "channel-link-clock-lane", "ds90cr28x-clock-lane-shape"},)
"""Names that one fault has in different places. A waiver of any of them covers them all."""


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


def waived_rules(names: str | Iterable[str], *, allow_unknown: bool = False) -> set[str]:
    """The rules that a waiver of `names` covers. A name that is no rule's is refused."""
    given = {names} if isinstance(names, str) else set(names)
    for name in sorted(given) if not allow_unknown else ():
        one_of("rule", name, all_rules())
    return given.union(*(group for group in SAME_FAULT if group & given))


def waived(findings: Iterable[Finding], rules: Collection[str]) -> list[Finding]:
    """`findings`, with those of `rules` turned into notes."""
    return [
        replace(finding, severity="note", message=f"waived: {finding.message}")
        if finding.rule in rules
        else finding
        for finding in findings
    ]
