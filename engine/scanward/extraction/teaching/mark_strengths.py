"""Where a form's marks end and its smudges begin, as decisions on its faint marks show."""

import math
import zlib
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from scanward.extraction.marks.answers import EMPTY, FAINT, MARKED, OUTWEIGHED
from scanward.extraction.teaching.experience import WHOLE_TEMPLATE, Experience, Observation
from scanward.extraction.teaching.reasons import RECHECKED, STILL_ASKED, TAUGHT
from scanward.extraction.topics import About, Topic
from scanward.extraction.values import Status, Value
from scanward.odl.marks import answer_text, marked_in
from scanward.odl.tree import Marks

STEPS = 10
"""Strengths are told apart in tenths."""
# In tenths. Beyond these a decision is about something else than how strong a mark is.
WEAKEST, STRONGEST = 2, 15
IS_MARK, IS_NONE = "a mark from {}", "no mark up to {}"
CONFIRMED = "how faint a mark on this form can be"
PROVED_WRONG = "a mark like this one was corrected before"
TRUSTED, IN_DOUBT = 0.99, 0.5


def tuned(value: Value, marks: Marks, experience: Experience) -> Value:
    """A question on faint marks is settled where decisions agree, and one is raised where they have proved it wrong."""
    strengths = [each.strength for each in value.options if each.strength is not None]
    if value.reason not in ("", FAINT) or not any(WEAKEST <= STEPS * each <= STRONGEST for each in strengths):
        return value
    value = replace(value, topics=(Topic(About.MARK, " ".join(map(str, strengths))),))
    is_outweighed = marks.kind == "one" and max(strengths) >= MARKED
    verdicts = [_verdict(each, OUTWEIGHED if is_outweighed else EMPTY, experience) for each in strengths]
    if value.status is Status.OK:
        doubted = replace(value, status=Status.REVIEW, confidence=IN_DOUBT, reason=PROVED_WRONG)
        return doubted if None in verdicts else value
    marked = [at for at, verdict in enumerate(verdicts) if verdict]
    if None in verdicts or (marks.kind == "one" and len(marked) > 1):
        return value
    text = answer_text(marks, marked)
    value = replace(value, seen=text, text=text, value=text, confidence=TRUSTED)
    if zlib.crc32(repr((value.field, strengths, value.box)).encode()) < STILL_ASKED * 2**32:
        return replace(value, reason=f"{RECHECKED}: {FAINT}")
    return replace(value, status=Status.OK, reason=f"{TAUGHT} {CONFIRMED}")


def _verdict(strength: float, least: float, experience: Experience) -> bool | None:
    """Whether it is a mark. None where a person must say."""
    known = experience.known(WHOLE_TEMPLATE, About.MARK)
    is_mark, is_none = known.get(IS_MARK.format(_floor(strength))), known.get(IS_NONE.format(_ceiling(strength)))
    if strength >= MARKED:
        return None if is_mark and is_mark.contrary else True
    if strength < least:
        return None if is_none and is_none.contrary and _ceiling(strength) <= _ceiling(EMPTY) else False
    if is_mark and is_mark.trusted:
        return True
    return False if is_none and is_none.trusted else None


def observed_strengths(marks: Marks, topics: Sequence[Topic], text: str | None) -> Iterator[Observation]:
    """A mark that is confirmed speaks for all that are stronger, and a smudge for all that are weaker."""
    marked = None if text is None else marked_in(marks, text)
    strengths = [float(each) for topic in topics if topic.about is About.MARK for each in topic.text.split()]
    if marked is None or len(strengths) != len(marks.options):
        return
    for at, strength in enumerate(strengths):
        low, high = _floor(strength), _ceiling(strength)
        if not WEAKEST <= STEPS * strength <= STRONGEST:
            continue
        if at in marked:
            yield from _each(IS_MARK, range(low, _ceiling(MARKED)), agrees=True)
            yield from _each(IS_NONE, range(high, _ceiling(MARKED) + 1), agrees=False)
        else:
            yield from _each(IS_NONE, range(_floor(EMPTY), min(high, _ceiling(MARKED)) + 1), agrees=True)
            yield from _each(IS_MARK, range(_floor(EMPTY), low + 1), agrees=False)


def is_implied(observed: Observation, others: Container[Observation]) -> bool:
    """Whether it only follows from another of one decision's observations, and so need not be told."""
    if observed.about is not About.MARK:
        return False
    wording, _, step = observed.text.rpartition(" ")
    inwards = -1 if (observed.text == IS_MARK.format(step)) == observed.agrees else 1
    return observed._replace(text=f"{wording} {int(step) + inwards}") in others


def strength_in_words(text: str) -> str:
    step = text.rpartition(" ")[2]
    share = f"{int(step) / STEPS:.0%} of a plain mark"
    return f"that {share} is a mark here" if text == IS_MARK.format(step) else f"that {share} is only a smudge here"


def _each(text: str, steps: range, *, agrees: bool) -> Iterator[Observation]:
    return (Observation(WHOLE_TEMPLATE, About.MARK, text.format(step), agrees) for step in steps)


def _floor(strength: float) -> int:
    return math.floor(STEPS * strength)


def _ceiling(strength: float) -> int:
    return math.ceil(STEPS * strength)
