"""A trained corrector as data, and its form as JSON."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

from scanward.correction.channel import Misreadings
from scanward.correction.language import Counts

FORMAT = 1
KIND = "scanward text corrector"


class NewerModelError(ValueError):
    """A model from a later release."""


@dataclass(frozen=True)
class CorrectorModel:
    """All that a trained text corrector consists of.

    `listed` comes from word lists; `confusions` were mined in training; `denoiser` is an ONNX file's content.
    """

    counts: Counts
    language: str = "en"
    listed: tuple[str, ...] = ()
    confusions: Misreadings = field(default_factory=Misreadings)
    denoiser: bytes | None = None


def model_to_json(model: CorrectorModel) -> str:
    """All but the denoiser, of which only the presence is noted."""
    followers: dict[str, dict[str, int]] = {}
    for (before, key), count in model.counts.pairs.items():
        followers.setdefault(before, {})[key] = count
    content = {
        "kind": KIND,
        "format": FORMAT,
        "language": model.language,
        "denoiser": model.denoiser is not None,
        "listed": model.listed,
        "confusions": [
            [right, seen, round(count, 3)] for (right, seen), count in sorted(model.confusions.edits.items())
        ],
        "occasions": model.confusions.occasions,
        "printed": model.counts.printed,
    }
    # Written a word at a time, and read through a hook, since one long call into C would stall the window.
    dump = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    rows = ",".join(f"{dump(before)}:{dump(keys)}" for before, keys in followers.items())
    return f'{dump(content)[:-1]},"followers":{{{rows}}}}}'


def model_from_json(text: str) -> tuple[CorrectorModel, bool]:
    """The model, and whether a denoiser belongs to it. Raises ValueError for anything else."""
    try:
        content = json.loads(text, object_hook=lambda found: found)
        if content["kind"] != KIND:
            raise ValueError("another kind of model")
        if content["format"] > FORMAT:
            raise NewerModelError
        pairs = {(before, key): count for before, keys in content["followers"].items() for key, count in keys.items()}
        confusions = Misreadings()
        confusions.edits.update(
            {(str(right), str(seen)): _amount(count) for right, seen, count in content["confusions"]}
        )
        confusions.occasions.update({right: _amount(count) for right, count in content["occasions"].items()})
        listed = tuple(map(str, content["listed"]))
        counts = Counts(Counter(pairs), Counter(dict(content["printed"])))
        if not all(type(count) is int and count > 0 for each in (pairs, counts.printed) for count in each.values()):
            raise ValueError("a count is not a count")
        if not (all(listed) and all(counts.printed) and all(before and key for before, key in pairs)):
            raise ValueError("a word is empty")
        return CorrectorModel(counts, str(content["language"]), listed, confusions), bool(content["denoiser"])
    except (KeyError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError("a part is missing or malformed") from error


def _amount(value: Any) -> float:
    if not isfinite(value) or value < 0:
        raise ValueError("a count is not a count")
    return float(value)
