"""The manual's examples give what it says they give."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "screenshots" / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
COMMANDS = [
    example
    for page in PAGES
    for example in re.findall(
        r"^\$ orientviz (.*)\n((?:[^$`].*\n)*)", page.read_text("utf-8"), re.M
    )
]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if ">>>" in p.read_text("utf-8")], ids=lambda p: p.name
)
def test_python_examples(page):
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0


@pytest.mark.parametrize(("command", "output"), COMMANDS, ids=[command for command, _ in COMMANDS])
def test_command_examples(cli, command, output):
    assert cli(*shlex.split(command))[:2] == (0, output)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
