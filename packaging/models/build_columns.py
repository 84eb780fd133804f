"""Rebuilds the shipped column model. resources/scanward_resources/models/columns/README.md names its sources.

python packaging/models/build_columns.py --french SEQUOIA.txt PAGES...

PAGES are folders of text with a TAB before each right column, and a credits.csv.
"""

import argparse
import csv
import re
from dataclasses import replace
from pathlib import Path
from random import Random

from column_letters import Letter

from scanward.columns.model import train
from scanward.columns.splits import SplitPage
from scanward.formats.annotations.column_labels import from_tabbed, to_tabbed
from scanward.formats.models.column_model import write_column_model
from scanward.workflows.columns.training import ENOUGH_OF_A_KIND
from scanward_resources import resource

LETTERS = 400
FEWEST_SEEN = 3


def letters(count: int, seed: int, sentences: dict[str, list[str]]) -> list[SplitPage]:
    """In turn English and French, and of two columns and of one."""
    random, split_pages = Random(seed), []
    for number in range(count):
        language = ("en", "fr")[number % 2]
        letter = Letter(language, random, sentences.get(language, ()))
        split_pages.append(letter.one_column() if number % 4 >= 2 else letter.two_columns())
    return split_pages


def english_sentences(pages: list[SplitPage]) -> list[str]:
    text = " ".join(" ".join(line) for page in pages if not page.two_columns for line in page.lines)
    return [found for found in re.split(r"(?<=[a-z]\.) (?=[A-Z])", text) if re.fullmatch(r"[\w ,%]{40,200}\.", found)]


def write_credits(folders: list[Path], pages: list[Path], target: Path) -> None:
    rows = [
        row for folder in folders for row in csv.DictReader((folder / "credits.csv").read_text("utf-8").splitlines())
    ]
    credits = {f"{row['first_author']} et al., {row['journal']}, doi:{row['doi']}" for row in rows}
    credits |= {
        f"Journal of Open Source Education, doi:10.21105/{match[0]}"
        for path in pages
        if (match := re.search(r"jose\.\d+", path.name))
    }
    target.write_text("".join(f"{line}\n" for line in sorted(credits)), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="+", type=Path)
    parser.add_argument("--french", required=True, type=Path, help="one sentence a line")
    arguments, folder = parser.parse_args(), resource("models", "columns")
    folder.mkdir(exist_ok=True)
    paths = [path for source in arguments.pages for path in sorted(source.glob("*.txt"))]
    pages = [split_page for path in paths for split_page in from_tabbed(path.read_text("utf-8"))]
    french = [line for line in arguments.french.read_text("utf-8").splitlines() if 40 < len(line) < 200]
    invented = letters(LETTERS, 0, {"en": english_sentences(pages), "fr": french})
    model = train(invented + pages, folder / "scratch")
    # What is rare is most of the file, and adds little.
    write_column_model(replace(model, counts={key: n for key, n in model.counts.items() if n >= FEWEST_SEEN}), folder)
    (folder / "starter.txt").write_text(to_tabbed(letters(2 * ENOUGH_OF_A_KIND, 1, {})), "utf-8")
    write_credits(arguments.pages, paths, folder / "CREDITS.txt")


if __name__ == "__main__":
    main()
