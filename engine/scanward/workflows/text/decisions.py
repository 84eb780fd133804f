"""Decisions on running text: what they settle on a page, and what they teach."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from scanward.correction.changes import WordLesson
from scanward.correction.words import Correction, lessons_of
from scanward.page import Word
from scanward.project import Change, Decision, PageKey, Project
from scanward.project.types import WORD
from scanward.workflows.words import word_change

PROPOSAL = "word proposal"
"""The kind of decisions that leave the words as they are: a rejection, or "unreadable"."""
REJECTED, UNREADABLE = "rejected", "unreadable"
WAS_REJECTED = "its proposal was rejected"


def place_of(key: PageKey, correction: Correction) -> str:
    return word_change(key, [Word(correction.seen, correction.box)], "").place


def settling(key: PageKey, correction: Correction, text: str) -> list[Change]:
    """Word edits that make the words read `text`. What runs over a line's end goes to the first line."""
    words = [Word(*word) for word in correction.words]
    first = [word for word in words if correction.box.contains(word.box.cx, word.box.cy)]
    kept = text == correction.seen
    change = word_change(key, first, " ".join(word.text for word in first) if kept else text)
    rest = (word_change(key, [word], word.text if kept else "") for word in words[len(first) :])
    return [
        replace(change, data={"seen": correction.seen, "text": text, "proposal": correction.text}),
        *(replace(each, data={"seen": "", "text": ""}) for each in rest),
    ]


def leaving(key: PageKey, correction: Correction, outcome: str) -> Change:
    data = {"outcome": outcome, "proposal": correction.text}
    after = correction.seen if outcome == REJECTED else None
    return Change(PROPOSAL, key, place_of(key, correction), correction.seen, after, correction.box, data)


def decisions_on(project: Project, key: PageKey | None = None) -> list[Decision]:
    both = project.decisions.active(WORD, key) + project.decisions.active(PROPOSAL, key)
    # An edit of a joined word's first part is superseded by the edit of the whole, in the same step.
    wholes = {decision.step for decision in both if "seen" in decision.data}
    return sorted((one for one in both if one.data or one.step not in wholes), key=lambda one: one.number)


def teaching_decisions(project: Project) -> list[Decision]:
    return project.decisions.teaching(decisions_on(project))


def undecided(corrections: Iterable[Correction], decisions: Sequence[Decision]) -> list[Correction]:
    """A word that a person has settled is never corrected. One whose proposal was rejected proposes only itself."""
    standing = []
    for correction in corrections:
        outcomes = {
            decision.data.get("outcome")
            for decision in decisions
            if (area := decision.box)
            and any(area.contains(box.cx, box.cy) or box.contains(area.cx, area.cy) for _, box in correction.words)
        }
        if not outcomes:
            standing.append(correction)
        elif outcomes == {REJECTED}:
            standing.append(replace(correction, text=correction.seen, reason=WAS_REJECTED))
    return standing


def lessons_from(decision: Decision) -> list[WordLesson]:
    data = decision.data
    seen, text = str(data.get("seen", decision.before or "")), str(data.get("text", decision.after or ""))
    proposal = str(data.get("proposal", text))
    if decision.kind == PROPOSAL:
        return lessons_of(seen, proposal, rejected=True) if data.get("outcome") == REJECTED else []
    if not text:
        return []
    taught = lessons_of(seen or text, text)
    # Typing over a proposal rejects it as surely as the key does.
    refused = lessons_of(seen, proposal, rejected=True) if proposal != text else []
    return [lesson for lesson in refused if replace(lesson, rejected=False) not in taught] + taught


def in_words(lesson: WordLesson) -> str:
    if lesson.rejected:
        return f"“{lesson.seen}” is less likely to be “{lesson.right}”"
    return f"“{lesson.seen}” is a word" if lesson.seen == lesson.right else f"“{lesson.seen}” reads as “{lesson.right}”"
