"""The manual's links lead somewhere, and the commands and options that it names exist."""

import re
from pathlib import Path

import pytest
import typer.main

from scanward.cli.application import build

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(page):
    return page.read_text("utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", text_of(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for target in re.findall(r"\]\((?!https:)([^)]+)\)", text_of(page)):
        file, _, anchor = target.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    broken = [(file, at) for file, at in links(page) if not file.exists() or (at and at not in anchors(file))]
    assert broken == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= {file for file, _ in links(PAGES[0])}


def test_every_picture_is_shown():
    assert set((ROOT / "docs/images").iterdir()) <= {file for page in PAGES for file, _ in links(page)}


def options_by_command(command, name=""):
    if not hasattr(command, "commands"):
        return {name: {option for parameter in command.params for option in parameter.opts}}
    found = {}
    for word, below in command.commands.items():
        found |= options_by_command(below, f"{name} {word}".strip())
    return found


def listed_commands():
    """Each command in the reference's tables, with the options given for it. `a\\|b` stands for two commands."""
    group = ""
    for usage in re.findall(r"^\| (?:`(.+?)`|Command) \|", text_of(ROOT / "docs/reference/commands.md"), re.M):
        if not usage or usage == "project ...":
            group = usage.removesuffix("...")
        elif not usage.startswith("scanward-gui"):
            *words, last = re.match(r"[a-z\\| -]*[a-z]", usage)[0].split()
            for word in last.split("\\|"):
                yield group + " ".join([*words, word]), set(re.findall(r"--[a-z-]+", usage))


def test_the_reference_lists_every_command_with_options_that_it_has():
    real = options_by_command(typer.main.get_command(build()))
    listed = dict(listed_commands())
    assert listed.keys() == real.keys()
    assert {name: options - real[name] for name, options in listed.items() if options - real[name]} == {}
