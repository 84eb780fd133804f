"""Finding, training and storing the models for sentence ends and names."""

import math
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from scanward.errors import FileError
from scanward.formats.models.model_json import read_model, write_model
from scanward.prose import training
from scanward.prose.analysis import ProseModel
from scanward.prose.language import Language, Words
from scanward.workflows.dictionaries import shipped_dictionary
from scanward_resources import resource

SHIPPED = ("en", "fr", "nl")
FILE, KIND, VERSION = "prose.json", "prose", 1

_TESSERACT_CODES = {"eng": "en", "fra": "fr", "fre": "fr", "nld": "nl", "dut": "nl"}


def language_code(name: str) -> str:
    """The short code of a language; of "fra+eng", the first."""
    first = name.lower().split("+")[0]
    return _TESSERACT_CODES.get(first, first)


@cache
def shipped_language(code: str) -> Language:
    if code not in SHIPPED:
        return Language(code)
    lists = tomllib.loads(resource("models", "prose", code, "lists.toml").read_text("utf-8"))
    return Language.from_lists(code, lists, shipped_dictionary(code))


@cache
def shipped_model(language: str) -> ProseModel:
    """A language without a model of its own gets the English weights, most of which are about shapes and not words."""
    code = language_code(language)
    model = load_model(resource("models", "prose", code if code in SHIPPED else "en"))
    return ProseModel(shipped_language(code), model.weights)


def load_model(folder: Path) -> ProseModel:
    def build(content: dict[str, Any]) -> ProseModel:
        weights = {name: float(weight) for name, weight in content["weights"].items()}
        if not all(map(math.isfinite, weights.values())):
            raise ValueError("weights")
        language = shipped_language(language_code(content["language"]))
        taught = {name: bool(is_name) for name, is_name in content["names"].items()}
        return ProseModel(language.with_words(frozenset(content["words"].split())), weights, taught)

    return read_model(folder / FILE, KIND, VERSION, build, "`scanward prose train` makes one")


def save_model(
    folder: Path,
    code: str,
    weights: Mapping[str, float],
    words: Words,
    stops: int,
    taught: Mapping[str, bool] | None = None,
) -> None:
    content = {"language": code, "stops": stops, "words": " ".join(sorted(words)), "names": dict(taught or {})}
    write_model(folder / FILE, KIND, VERSION, {**content, "weights": dict(sorted(weights.items()))})


def train(texts: Mapping[Path, str], language: str, folder: Path) -> int:
    """Learn from texts with one sentence a line, starting from the shipped model. Returns how many stops taught it."""
    shipped = shipped_model(language)
    paragraphs = [paragraph for text in texts.values() for paragraph in training.paragraphs_of(text)]
    words = training.vocabulary(paragraphs) - shipped.language.dictionary
    examples = training.examples_of(paragraphs, shipped.language.with_words(words))
    if not any(ends for _, ends in examples):
        cause = "has no sentence that another follows; write one sentence a line, and a blank line between paragraphs"
        raise FileError(next(iter(texts)), cause)
    save_model(folder, shipped.language.code, training.learn_text(examples, shipped.weights), words, len(examples))
    return len(examples)
