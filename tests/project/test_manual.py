"""The manual's commands and snippets run, and what it points to is there."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from scripts.write_rules import rules_page
from tests.cli.support import frontporch

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")], ids=lambda p: p.name)
def test_commands(page, folder):
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        if words := shlex.split(line, comments=True):
            assert words[0] == "frontporch", "put what is not to be run in a text block"
            frontporch(*words[1:], cwd=folder, status=int("broken" in line))


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_snippets(page, folder):
    (folder / "snippets.py").write_text("\n".join(blocks(page, "python")))
    done = subprocess.run(
        [sys.executable, "snippets.py"], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_tests_that_it_names_exist():
    files = [*ROOT.glob("tests/**/*.py"), *ROOT.glob("examples/**/*.py")]
    known = {file.stem for file in files}
    known |= {name for file in files for name in re.findall(r"def (test_\w+)", file.read_text())}
    for page in PAGES:
        named = set(re.findall(r"\btest_\w+", page.read_text())) - {"test_pattern"}
        assert not named - known, page.name


def test_the_readme_lists_every_page():
    assert all(f"docs/{page.name}" in PAGES[0].read_text() for page in PAGES[1:])


def test_every_rule_has_its_line():
    assert (ROOT / "docs" / "rules.md").read_text() == rules_page(), "run scripts/write_rules.py"
