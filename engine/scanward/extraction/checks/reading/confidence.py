"""Weighs the readings of a value against each other, and says how likely the winner is to be right.

A logistic model gives each text that was read its chance, from the votes for and against it and from the state of the
print. packaging/models/trust.py fits one set of weights for each amount of evidence.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from rapidfuzz.distance import LCSseq

from scanward.extraction.checks.reading.confidence_weights import WEIGHTS
from scanward.extraction.checks.reading.print_state import Features
from scanward.extraction.checks.reading.votes import Vote, strength
from scanward.extraction.field_types.kinds import kind_as_printed
from scanward.ocr.rereading import FIRST_LOOKS
from scanward.odl.tree import NUMBERS, Shape

# From this confidence a value is not read again; after one second reading, no further; after all, it is trusted.
SURE, SETTLED, TRUSTED = 0.995, 0.985, 0.975
# Words are trusted sooner than numbers, codes and names in capitals.
TRUSTED_WORDS = 0.94
# The model does not know that a unit, a flag or "Negative" is one of few. Such a term needs only to have no rival.
TRUSTED_TERMS = 0.6
# A broken or clogged stroke turns these into one another.
ROUND_DIGITS = "35689"
# Longer values have more to go wrong, up to the longest that the weights were fitted on.
LONGEST = 12
# These fail in other ways than PP-OCR, and their confidence is on another scale.
OTHER_ENGINES = ("tesseract", "alto", "hocr", "page", "tsv", "pdf-ocr", "pdftohtml")


class Stage(StrEnum):
    """How much evidence there is."""

    NO_PICTURE = "no picture"
    FIRST_READING = "first reading"
    SECOND_READING = "second reading"
    ALL_READINGS = "all readings"
    OTHER_ENGINE = "other engine"


@dataclass(frozen=True, slots=True)
class Consensus:
    """What the readings of one value come to. `ranked` has a vote for each text of the field's kind, the best first."""

    ranked: tuple[Vote, ...]
    confidence: float


def weigh(shape: Shape, votes: Sequence[Vote], state: Features) -> Consensus:
    """The first vote is the page's own reading. A range never takes part: it must not choose between digits."""
    weights = WEIGHTS[stage_of(votes, state)]

    def log_odds(candidate: Vote) -> float:
        found = features(shape, candidate, votes, state)
        return sum(weight * found.get(name, 0.0) for name, weight in weights.items())

    ranked = tuple(sorted(candidates(votes), key=log_odds, reverse=True))
    return Consensus(ranked, 1 / (1 + math.exp(-log_odds(ranked[0]))) if ranked else 0.0)


def stage_of(votes: Sequence[Vote], state: Features) -> Stage:
    if votes[0].reader in OTHER_ENGINES:
        return Stage.OTHER_ENGINE
    if len(votes) == 1:
        return Stage.FIRST_READING if "contrast" in state else Stage.NO_PICTURE
    return Stage.SECOND_READING if len(votes) <= 1 + len(FIRST_LOOKS) else Stage.ALL_READINGS


def candidates(votes: Sequence[Vote]) -> list[Vote]:
    """For each text of the field's kind, the vote that gives it best."""
    best: dict[str, Vote] = {}
    for vote in sorted(votes, key=lambda vote: (not vote.is_exact, -vote.confidence)):
        if vote.is_of_its_kind:
            best.setdefault(vote.key, vote)
    return list(best.values())


def features(shape: Shape, candidate: Vote, votes: Sequence[Vote], state: Features) -> Features:
    found = {"bias": 1.0} | _support(candidate.key, votes) | _dissent(candidate.key, votes) | _form(shape, candidate)
    # A number that loses its sign or a digit is a number still, and the reader is sure of what is left. So the page
    # says more about a number, and the readers' own confidence says more about a date or a word.
    is_number = kind_as_printed(shape, candidate.seen) in NUMBERS
    found["number on unsure page"] = is_number * state.get("page unsure", 0.0)
    found["strongest for no number"] = (not is_number) * found["strongest for"]
    found["first for on unsure page"] = found["first for"] * state.get("page unsure", 0.0)
    return found | state


def _support(key: str, votes: Sequence[Vote]) -> Features:
    def backing(vote: Vote) -> float:
        return strength(vote.confidence) if vote.key == key and vote.is_exact else 0.0

    own = [backing(vote) for vote in votes if vote.reader not in OTHER_ENGINES]
    other = max((backing(vote) for vote in votes if vote.reader in OTHER_ENGINES), default=0.0)
    return {
        "first for": backing(votes[0]),
        "strongest for": max(own, default=0.0),
        "mean for": sum(own) / max(len(own), 1),
        "share for": sum(map(bool, own)) / max(len(own), 1),
        "other engine for": other,
    }


def _dissent(key: str, votes: Sequence[Vote]) -> Features:
    """Readers lose a faint point or sign far more often than they invent one."""
    rivals = [vote for vote in votes if vote.key != key and vote.is_of_its_kind]
    own = [strength(vote.confidence) for vote in rivals if vote.reader not in OTHER_ENGINES]
    other = [strength(vote.confidence) for vote in rivals if vote.reader in OTHER_ENGINES]
    return {
        "strongest against": max(own, default=0.0),
        "share against": len(own) / len(votes),
        "other engine against": max(other, default=0.0),
        "rival has more": any(_is_part(key, rival.key) for rival in rivals),
    }


def _form(shape: Shape, candidate: Vote) -> Features:
    fit, kind = candidate.fit, kind_as_printed(shape, candidate.seen)
    assert fit is not None
    assert fit.typed is not None
    has_decimals = kind in ("float", "money") and getattr(shape, "precision", None) != 0
    return {
        "repaired": fit.repaired,
        "malformed": fit.typed.malformed,
        "no decimal mark": has_decimals and fit.text.lstrip("-").isdecimal(),
        "set decimals": kind == "money" or bool(getattr(shape, "precision", None)),
        "free text": kind == "text",
        "pattern": kind == "pattern",
        "date or time": kind in ("date", "time"),
        "length": math.log(min(len(fit.text), LONGEST)),
        "round digits": math.sqrt(sum(character in ROUND_DIGITS for character in fit.text[:LONGEST])),
    }


def _is_part(short: str, long: str) -> bool:
    return len(short) < len(long) and LCSseq.similarity(short, long) == len(short)
