"""Rebuilds the shipped prose models. resources/scanward_resources/models/prose/README.md names their sources.

python packaging/models/build_prose.py --french SEQUOIA.txt --dutch LASSY.txt [--dictionaries /usr/share/dict]
"""

import argparse
import gzip
import random
import re
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path

from scanward.prose.training import Paragraph, examples_of, learn_text, paragraphs_of, vocabulary
from scanward.workflows.prose.training import save_model, shipped_language
from scanward_resources import resource

PARAGRAPHS = 1500
LISTS_AMONG_PARAGRAPHS = 0.12
# The whole Dutch list is 5 MB of compounds; a word that opens a sentence or a name is nearly always short.
LONGEST_DUTCH_WORD = 7
LIST_HEADINGS = {"en": "Conclusion:", "fr": "Conclusion :", "nl": "Conclusie:"}


class ParagraphInventor:
    """Invents clinical paragraphs from a language's sentence patterns."""

    def __init__(self, code: str) -> None:
        lines = (Path(__file__).parent / "prose_text" / f"{code}.txt").read_text("utf-8").splitlines()
        lists = tomllib.loads(resource("models", "prose", code, "lists.toml").read_text("utf-8"))
        self._code, self._random = code, random.Random(0)
        self._patterns = [line for line in lines if line[0] not in "#@"]
        self._fillers: dict[str, list[str]] = {name: words.split() for name, words in lists.items()}
        self._fillers |= {line.split()[0][1:]: line.split()[1:] for line in lines if line[0] == "@"}
        self._fillers |= {
            "n": ["1", "2", "3", "5", "10", "12", "40", "72", "2.5", "0,5", "125", "500"],
            "year": ["1998", "2011", "2024"],
            "initials": ["A.", "J.", "R.", "S.", "B.", "P.", "T.", "K.", "M.J.", "R.J.", "J. K.", "J.-P."],
        }

    def paragraphs(self) -> Iterator[Paragraph]:
        for _ in range(PARAGRAPHS):
            sentences = [self._sentence() for _ in range(self._random.randint(3, 6))]
            if self._random.random() < LISTS_AMONG_PARAGRAPHS:
                sentences = [f"{number}. {sentence}" for number, sentence in enumerate(sentences, 1)]
                sentences[0] = self._random.choice(["", f"{LIST_HEADINGS[self._code]} "]) + sentences[0]
            yield sentences

    def _sentence(self) -> str:
        sentence = self._random.choice(self._patterns)
        while "{" in sentence:
            sentence = re.sub(r"\{([^{}]*)\}", lambda slot: self._fill(slot[1]), sentence)
        return sentence

    def _fill(self, slot: str) -> str:
        if "|" in slot:
            return self._random.choice(slot.split("|"))
        word = self._random.choice(self._fillers[slot.lower()])
        return word.capitalize() if slot[0].isupper() else word


def listed_words(path: Path) -> set[str]:
    return {word for word in path.read_text("utf-8").splitlines() if word.isalpha() and not word[1:].isupper()}


def build(code: str, words: Iterable[str], corpus: list[Paragraph]) -> None:
    folder = resource("models", "prose", code)
    (folder / "dictionary.txt.gz").write_bytes(gzip.compress("\n".join(sorted(words)).encode(), mtime=0))
    examples = examples_of([*ParagraphInventor(code).paragraphs(), *corpus], shipped_language(code))
    save_model(folder, code, learn_text(examples, {}), frozenset(), len(examples))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--french", type=Path, required=True, help="UD French Sequoia, one sentence a line")
    parser.add_argument("--dutch", type=Path, required=True, help="UD Dutch LassySmall, one sentence a line")
    parser.add_argument("--dictionaries", type=Path, default=Path("/usr/share/dict"))
    arguments = parser.parse_args()
    french, dutch = (paragraphs_of(path.read_text("utf-8")) for path in (arguments.french, arguments.dutch))
    english_words, british_words, dutch_words = (
        listed_words(arguments.dictionaries / name) for name in ("american-english", "british-english", "dutch")
    )
    build("en", english_words | british_words, [])
    build("fr", vocabulary(french), french)
    build("nl", {word for word in dutch_words if len(word) <= LONGEST_DUTCH_WORD} | vocabulary(dutch), dutch)


if __name__ == "__main__":
    main()
