"""Questions that are answered by a mark: how an answer is spelt, what it scores, and their part of the type check."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from scanward.odl.mistakes import mistake_in
from scanward.odl.resolve import Placed
from scanward.odl.tree import Item, Marks

YES, NO = "yes", "no"
JOINER = "+"
MOST_OPTIONS = 200
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))


def answer_names(marks: Marks) -> list[str]:
    return [YES, NO] if marks.kind == "box" else [option.name for option in marks.options]


def answer_text(marks: Marks, marked: Collection[int]) -> str:
    """For the options of these numbers, counted from 0."""
    if marks.kind == "box":
        return YES if marked else NO
    return JOINER.join(marks.options[at].name for at in sorted(marked))


def marked_in(marks: Marks, text: str) -> tuple[int, ...] | None:
    """The options that an answer names, in any order and case; None where it is no answer to this question."""
    wanted = _plain(text)
    if marks.kind == "box":
        return {YES: (0,), NO: ()}.get(wanted)
    names = [_plain(option.name) for option in marks.options]
    # A name may hold the joiner, as `60+` does, so the text cannot just be split.
    reached: dict[int, frozenset[int]] = {0: frozenset()}
    joined = wanted + JOINER if wanted else ""
    for start in range(len(joined)):
        for at, name in enumerate(names if start in reached else ()):
            if joined.startswith(name + JOINER, start):
                reached.setdefault(start + len(name) + len(JOINER), reached[start] | {at})
    return tuple(sorted(reached[len(joined)])) if len(joined) in reached else None


def score_of(marks: Marks, text: str) -> int | Decimal | None:
    """None where one option is wanted and the answer is not one with a score. A lone box counts 1 by default."""
    marked = marked_in(marks, text)
    if marked is None or (marks.kind == "one" and (len(marked) != 1 or marks.options[marked[0]].score is None)):
        return None
    unscored = int(marks.kind == "box")
    scores = (marks.options[at].score for at in marked)
    total = sum(unscored if score is None else score for score in scores)
    return Decimal(total) if score_type(marks) == "float" else total


def score_type(marks: Marks) -> str:
    """What it is in a formula."""
    scores = [option.score for option in marks.options if option.score is not None]
    if not scores and marks.kind != "box":
        return "choice"
    return "float" if any(isinstance(score, Decimal) for score in scores) else "int"


def is_placed(marks: Marks) -> bool:
    return any(option.at for option in marks.options)


def check_marks(placed: Sequence[Placed]) -> None:
    lists = [each.address for each in placed if each.item.repeated]
    for each in placed:
        if isinstance(marks := each.item.shape, Marks):
            _check_options(each.item, marks)
            if each.is_in(lists):
                raise mistake_in(each.item, "options to mark cannot be in a list", "Write each question by itself.")


def _check_options(item: Item, marks: Marks) -> None:
    names = [_plain(option.name) for option in marks.options]
    places = [option.at for option in marks.options if option.at]
    if not item.name:
        raise mistake_in(item, "this question has no name", f"Write: {marks.kind} of {{ ... }} name;")
    if not 0 < len(names) <= MOST_OPTIONS:
        raise mistake_in(item, f"a question has 1 to {MOST_OPTIONS} options", 'List them: one of { "Yes"; "No" } name;')
    if not all(names):
        raise mistake_in(item, "an option has no name", "Give it the text that its answer should have.")
    if twice := next((option for at, option in enumerate(marks.options) if names[at] in names[:at]), None):
        raise mistake_in(item, f"there are two options named {twice.name}", "Rename one.")
    if item.at or 0 < len(places) < len(names):
        raise mistake_in(item, "each option needs a place of its own", 'Write: "Yes" at <left, top, right, bottom>;')
    if any(zone.is_empty for zone in places):
        raise mistake_in(item, "an option's place is empty", "Its lengths are <left, top, right, bottom>.")


def _plain(text: str) -> str:
    return "".join(text.translate(_DASHES).casefold().split())
