"""junit.xml: one test case for each run."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from frontporch.models.finding import finding_text
from frontporch.tb.results.result import Result, Run

from .text import number, printable, titles, why_unfinished


def render_junit(result: Result, folder: Path) -> str:
    """The text of junit.xml. A command that could not finish adds one case with an error."""
    unfinished = result.verdict == "error"
    counts = {
        "tests": str(len(result.runs) + unfinished),
        "failures": str(sum(not run.passed for run in result.runs)),
        "errors": str(int(unfinished)),
    }
    root = Element("testsuites", counts, name="frontporch")
    suite = SubElement(root, "testsuite", counts, name="frontporch", skipped="0")
    for title, run in zip(titles(result.runs), result.runs, strict=True):
        _add_run(SubElement(suite, "testcase", name=title, classname="frontporch"), run)
    if unfinished:
        case, reason = (
            SubElement(suite, "testcase", name="command", classname="frontporch"),
            why_unfinished(result),
        )
        SubElement(case, "error", message=reason.partition("\n")[0], type="error").text = reason
    for element in root.iter():
        element.text = element.text and printable(element.text)
        element.attrib = {key: printable(value) for key, value in element.attrib.items()}
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add_run(case: Element, run: Run) -> None:
    facts = {key: getattr(run, key) for key in ("simulator", "seed", "mode", "cycles_checked")}
    properties = SubElement(case, "properties")
    for name, value in [*facts.items(), *run.measurements.items()]:
        if value is not None:
            SubElement(properties, "property", name=name, value=number(value))
    errors = [finding for finding in run.findings if finding.severity == "error"]
    if not run.passed:
        rule, message = "nothing-checked", "no cycle was checked"
        if errors:
            rule, message = errors[0].rule, errors[0].message.partition("\n")[0]
        lines = [*map(finding_text, errors), *[f"rerun: {run.rerun}"] * bool(run.rerun)]
        SubElement(case, "failure", message=message, type=rule).text = "\n".join(lines)
    remarks = [finding_text(finding) for finding in run.findings if finding.severity != "error"]
    if remarks := remarks + [f"note: {note}" for note in (*run.notes, *run.assumptions)]:
        SubElement(case, "system-out").text = "\n".join(remarks)
