"""Changing a question's options as a form shows them: their names and scores, for one question or a whole grid."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile

from scanward.errors import ScanwardError
from scanward.odl.editing.edits import changed, item_at, members
from scanward.odl.resolve import Address
from scanward.odl.tree import Item, Marks, MarksKind, Template

NO_SCORE = "-"


def scores_text(marks: Marks) -> str:
    scores = [option.score for option in marks.options]
    texts = (NO_SCORE if score is None else f"{Decimal(score):f}" for score in scores)
    return " ".join(texts) if any(score is not None for score in scores) else ""


def with_options(marks: Marks, kind: MarksKind, names: Sequence[str], scores: str) -> Marks:
    """Each option keeps its place."""
    count, texts = len(marks.options), [each for each in re.split(r"[\s|;]+|, ", scores.replace("−", "-")) if each]
    if len(names) != count:
        raise ScanwardError(f"there are {count} options, and each needs a name of its own. Put | between the names")
    if len(texts) not in (0, count):
        raise ScanwardError(f"give {count} scores with spaces between them, and {NO_SCORE} for an option that has none")
    numbers = [_score(text) for text in texts] or [None] * count
    options = zip(marks.options, names, numbers, strict=True)
    return Marks(kind, tuple(replace(option, name=name, score=score) for option, name, score in options))


def _score(text: str) -> int | Decimal | None:
    if text == NO_SCORE:
        return None
    if not re.fullmatch(r"[-+]?[0-9]{1,9}([.,][0-9]{1,2})?", text):
        raise ScanwardError(f"“{text}” is not a score")
    return int(text) if text.lstrip("+-").isdecimal() else Decimal(text.replace(",", "."))


def questions_of_same_grid(template: Template, address: Address) -> list[Address]:
    """The questions before and after this one that have options of the same names, as those of one grid do."""
    *parent, index = address
    siblings = members(item_at(template, tuple(parent)))
    names = _names(siblings[index])
    sides = range(index - 1, -1, -1), range(index + 1, len(siblings))
    same = (at for side in sides for at in takewhile(lambda at: _names(siblings[at]) == names, side))
    return [(*parent, at) for at in same] if len(names) > 1 else []


def with_options_copied(template: Template, source: Address, others: Sequence[Address]) -> Template:
    """Their names and scores."""
    model = item_at(template, source).shape
    assert isinstance(model, Marks)

    def copied(item: Item) -> Item:
        assert isinstance(item.shape, Marks)
        return replace(item, shape=with_options(item.shape, item.shape.kind, _names(Item(model)), scores_text(model)))

    for address in others:
        template = changed(template, address, copied)
    return template


def _names(item: Item) -> list[str]:
    return [option.name for option in item.shape.options] if isinstance(item.shape, Marks) else []
