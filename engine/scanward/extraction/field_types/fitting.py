"""The paper's value penalty: how well a text fits a field, after any repair."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

from rapidfuzz.distance import Levenshtein

from scanward.correction.confusions import LONGEST, Confusions
from scanward.extraction.field_types.characters import FRACTION_SIGNS, SIGN_LOOKALIKES, keeps_digits, plain, uncombed
from scanward.extraction.field_types.kinds import Typed, choices, interpret, kind_as_printed, kind_of, squeezed
from scanward.extraction.field_types.laboratory import ResultForm, read_result
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit
from scanward.extraction.field_types.mending import mended
from scanward.extraction.field_types.numbers import LOST_POINT
from scanward.odl.tree import NUMBERS, Shape, Variable
from scanward.page import Glyph

PROBLEM_COST, SPACE_COST, REPAIR_COST, MISFIT_COST = 0.45, 0.15, 0.35, 1.3
# A repair that is certain, and each edit that the text is expected to need after it.
KNOWN_REPAIR_COST, EDIT_COST = 0.32, 0.18
# For a repair that changes every character, and how much less than a misfit any repair costs.
CHANGED_SHARE_COST, BETTER_THAN_MISFIT = 0.5, 0.05
# The share of a choice's letters that may be misread, and the share of digits that makes a word a likely value.
MOST_WRONG, LEAST_DIGITS = 0.34, 0.3
# The fewest digits in a date or a time that was badly read, and in one that has lost all its signs.
DIGITS_OF_A_MOMENT, DIGITS_RUN_TOGETHER = 3, 6
# The chances of replacements that only the field's kind suggests.
LETTER_FOR_DIGIT, COLON_FOR_SIGN, M_OF_AM, LOST_COLON = 0.2, 0.9, 0.5, 0.2
THOUSANDS = 3
MOST_EDITS, MOST_OPTIONS, MOST_TRIALS = 3, 10, 120
_LOOSE_SPACE = re.compile(r"(?<=[.,]) (?=\d)|(?<=\d) (?=[.,]\d)|(?<=^[-+]) (?=\d)")
# A reader that hesitates between `2¼` and `2 1/4` writes parts of both: `21/4`, `2¼4`, `21½4`.
_BROKEN_FRACTION = re.compile(r"(?P<whole>\d{1,2}?)(?P<above>[13])?(?P<bar>[½¼¾]/?|/)(?P<below>[24])")
_FRACTIONS = {"1/2": "½", "1/4": "¼", "3/4": "¾"}
# A repair that brought one of these in would turn a number into a power, a fraction or a debt.
_OPERATORS = frozenset(f"eExX×*^/() {FRACTION_SIGNS}")

_NEGATIONS = ("a", "ab", "an", "un", "in", "im", "ir", "il", "non", "not", "no", "on", "dis", "dys")
_OPPOSITES = (("hypo", "hyper"), ("micro", "macro"), ("intra", "extra"), ("in", "de"), ("+", "-"), ("pos", "neg"))


@dataclass(frozen=True, slots=True)
class Fit:
    """A text as a value of its field, after any repair.

    `typed` is None for a misfit: a text that stands where the value should, and is not of its kind.
    """

    text: str
    typed: Typed | None
    cost: float
    repaired: bool = False


@dataclass(frozen=True, slots=True)
class _Edit:
    """One change that a repair may make to a text."""

    start: int
    end: int
    new: str
    probability: float


def exact(shape: Shape, seen: str) -> Fit | None:
    """The text as it stands, but for a space that a reader put beside a sign or a decimal mark."""
    text = _LOOSE_SPACE.sub("", uncombed(seen)) if kind_of(shape) in NUMBERS else seen
    text = mended(kind_of(shape), text)
    if kind_of(shape) == "text" and (grade := _misread_grade(seen)):
        return grade
    if pointed := _with_its_point(shape, text):
        return pointed
    typed = interpret(shape, text)
    if typed is None:
        return None
    text = typed.value if kind_of(shape) == "pattern" else text
    return Fit(text, typed, PROBLEM_COST * bool(typed.problem) + SPACE_COST * (text != seen))


def repaired(shape: Shape, seen: str, confusions: Confusions, glyphs: Sequence[Glyph] = ()) -> Fit | None:
    """The likeliest few replacements that make the text one of its kind. No digit is changed, dropped or added."""
    if kind_of(shape) == "choice":
        return _nearest_choice(shape, seen)
    if kind_of(shape) == "float" and (fraction := _mended_fraction(shape, seen)):
        return fraction
    options = _edits(seen, confusions, glyphs, kind_as_printed(shape, seen))
    edits = sorted(options, key=lambda edit: -edit.probability)[:MOST_OPTIONS]
    sets = (chosen for count in range(1, MOST_EDITS + 1) for chosen in combinations(edits, count))
    fits: list[tuple[int, float, Fit]] = []
    for chosen in islice(sets, MOST_TRIALS):
        if fits and len(chosen) > fits[0][0]:
            break
        text = _applied(seen, chosen)
        if text and (fit := exact(shape, text)):
            expected = _expected_edits(shape, seen, chosen, edits)
            cost = fit.cost + KNOWN_REPAIR_COST + EDIT_COST * expected + CHANGED_SHARE_COST * len(chosen) / len(seen)
            likelihood = math.prod(edit.probability for edit in chosen)
            fit = Fit(fit.text, fit.typed, min(cost, MISFIT_COST - BETTER_THAN_MISFIT), repaired=True)
            fits.append((len(chosen), likelihood, fit))
    return min(fits, key=lambda each: (round(each[2].cost, 6), -each[1]))[2] if fits else None


def _expected_edits(shape: Shape, seen: str, chosen: Sequence[_Edit], edits: Sequence[_Edit]) -> float:
    """The paper's equation 10: how many edits the text still needs, on average over a strategy's replacements.

    The paper applies one strategy. Here each place that is edited has its own, and their expectations add up.
    """
    expected = 0.0
    for edit in chosen:
        rest = [each for each in chosen if each is not edit]
        strategy = [each for each in edits if (each.start, each.end) == (edit.start, edit.end)]
        fitting = (each for each in strategy if each is edit or exact(shape, _applied(seen, [*rest, each])))
        # The reader's own alternatives at this place come on top of the model's, so they are normalised again.
        expected += 1 - sum(each.probability for each in fitting) / max(sum(each.probability for each in strategy), 1)
    return expected


def misfit(shape: Shape, seen: str) -> Fit | None:
    """A word that might be the value badly read. A word of letters alone is no number, date or time."""
    digits = sum(character.isdecimal() or character in FRACTION_SIGNS for character in seen)
    kind = kind_as_printed(shape, seen)
    if kind == "pattern":
        plausible = bool(digits) or not re.search(r"\\d|0-9", getattr(shape, "pattern", ""))
    else:
        in_a_moment = DIGITS_RUN_TOGETHER if seen.isdecimal() else DIGITS_OF_A_MOMENT
        fewest = 1 if kind in NUMBERS else in_a_moment
        plausible = kind != "choice" and digits >= max(LEAST_DIGITS * len(seen), fewest)
    return Fit(seen, None, MISFIT_COST) if plausible and any(map(str.isalnum, seen)) else None


def is_unusual(shape: Shape, text: str) -> bool:
    """Almost any words pass as a result, a unit or a range. These are not ones that laboratories are known to print."""
    kind = kind_of(shape)
    if kind == "unit":
        return not is_laboratory_unit(text)
    if kind == "result" or (kind == "range" and kind_as_printed(shape, text) == "text"):
        result = read_result(text)
        return result is None or result.form is ResultForm.WORDS
    return False


def _with_its_point(shape: Shape, text: str) -> Fit | None:
    """Where a field has a set number of decimals, a comma, a gap or a leading nought shows where its point was."""
    if not (isinstance(shape, Variable) and shape.kind == "float" and shape.decimal_mark == "."):
        return None
    found = re.fullmatch(rf"([-+]?(?:0|\d+(?=[ ,])))([ ,]?)(\d{{{shape.precision or 0}}})", text)
    if not (found and found[3]) or (len(found[3]) == THOUSANDS and found[1].lstrip("-+") != "0"):
        return None
    if not (typed := interpret(shape, pointed := f"{found[1]}.{found[3]}")):
        return None
    problem = typed.problem or (LOST_POINT if found[2] == " " else "")
    return Fit(pointed, Typed(typed.value, problem), REPAIR_COST, repaired=True)


def _misread_grade(seen: str) -> Fit | None:
    grade = seen.translate(SIGN_LOOKALIKES)
    if grade == seen or (grade != "-" and grade.strip("+")):
        return None
    return Fit(grade, Typed(grade, f"“{seen}” was read, which looks like “{grade}”" if len(seen) == 1 else ""), 0.0)


def _mended_fraction(shape: Shape, seen: str) -> Fit | None:
    found = _BROKEN_FRACTION.fullmatch(seen)
    if not found or not (above := found["above"] or {"½": "1", "¼": "1", "¾": "3"}.get(found["bar"][0])):
        return None
    sign = _FRACTIONS.get(f"{above}/{found['below']}")
    text = f"{found['whole']}{sign}"
    if not sign or not (typed := interpret(shape, text)):
        return None
    problem = typed.problem or f"“{seen}” was read, which may be {text}"
    return Fit(text, Typed(typed.value, problem), REPAIR_COST + PROBLEM_COST, repaired=True)


def _nearest_choice(shape: Shape, seen: str) -> Fit | None:
    wanted = squeezed(seen).casefold()
    keys = {each: squeezed(each).casefold() for each in choices(shape)}
    near = ((Levenshtein.distance(wanted, key), each) for each, key in keys.items() if not _are_opposites(wanted, key))
    edits, choice = min(near, default=(0, ""))
    if not choice or edits > MOST_WRONG * len(choice) or not keeps_digits(wanted, keys[choice], to_letters=True):
        return None
    return Fit(choice, Typed(choice), REPAIR_COST + 2 * edits / len(choice), repaired=True)


def _are_opposites(first: str, second: str) -> bool:
    """`abnormal` is two letters from `normal`, and no misreading of it."""
    short, long = sorted((first, second), key=len)
    for prefix in (prefix for prefix in _NEGATIONS if long.startswith(prefix) and not short.startswith(prefix)):
        stem = long.removeprefix(prefix).lstrip("-")
        if len(stem) >= len(short) and Levenshtein.distance(stem, short) <= 1:
            return True
    return any(one.replace(a, b) == other for a, b in _OPPOSITES for one, other in ((short, long), (long, short)))


def _edits(seen: str, confusions: Confusions, glyphs: Sequence[Glyph], kind: str) -> Iterator[_Edit]:
    for start, character in enumerate(seen):
        options = {(start + 1, new): odds for new, odds in (glyphs[start].alternatives if glyphs else ())}
        if kind == "pattern" and character in "01":
            options.setdefault((start + 1, "OI"[int(character)]), LETTER_FOR_DIGIT)
        if kind == "time" and (character in "·;,'" or (character == "." and ":" in seen)):
            options[start + 1, ":"] = COLON_FOR_SIGN
        if kind == "time" and seen[start - 1 : start + 1] in ("AH", "AN", "PH", "PN"):
            options[start + 1, "M"] = M_OF_AM
        if kind == "time" and ":" in seen and re.fullmatch(r"\d{4}", seen[start - 1 : start + 3]):
            options[start + 1, f"{character}:"] = LOST_COLON
        for end in range(start + 1, min(start + LONGEST, len(seen)) + 1):
            for each in confusions.strategy(seen[start:end]):
                options[end, each.right] = max(each.probability, options.get((end, each.right), 0.0))
        for (end, new), odds in options.items():
            old = seen[start:end]
            if odds > 0 and _is_allowed(old, new, kind) and not confusions.refuses(old, new):
                yield _Edit(start, end, new, odds)


def _is_allowed(old: str, new: str, kind: str) -> bool:
    if kind in NUMBERS and _OPERATORS & (set(new) - set(old)):
        return False
    return keeps_digits(old, new, to_letters=kind not in NUMBERS)


def digits_of(text: str) -> str:
    return "".join(filter(str.isdecimal, plain(text)))


def _applied(seen: str, edits: Sequence[_Edit]) -> str:
    """Empty where the edits overlap."""
    text, done = "", 0
    for edit in sorted(edits, key=lambda edit: edit.start):
        if edit.start < done:
            return ""
        text, done = text + seen[done : edit.start] + edit.new, edit.end
    return text + seen[done:]
