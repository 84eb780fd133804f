"""Whether a text is of a field's kind, and what its typed value is."""

import time
from dataclasses import dataclass

import regex

from scanward.extraction.field_types.characters import MINUS_SIGNS, uncombed
from scanward.extraction.field_types.dates import read_date
from scanward.extraction.field_types.laboratory import ResultForm, flag_meaning, has_ends, read_range, read_result
from scanward.extraction.field_types.laboratory_units import may_be_unit, with_caret
from scanward.extraction.field_types.numbers import read_number
from scanward.extraction.field_types.times import read_time
from scanward.odl.marks import answer_names, answer_text, marked_in
from scanward.odl.tree import LABORATORY, NUMBERS, Constant, Marks, Shape, Union, Variable

PATTERN_TIMEOUT = 0.05
DASHES = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-"))
_STRAY_SPACE = regex.compile(r"(?<!\d|\p{L}) | (?!\d|\p{L})|(?<=\d) (?=\p{L})|(?<=\p{L}) (?=\d)")
_DESCRIPTIONS = {
    "int": "a whole number",
    "float": "a number",
    "money": "an amount",
    "date": "a date",
    "time": "a time",
    "text": "text",
    "pattern": "of the expected form",
    "choice": "one of the choices",
    "result": "a result",
    "flag": "a flag",
    "range": "a reference range",
    "unit": "a unit",
}
# A pattern that timed out once is not run again, so that a template cannot stall a batch.
_too_slow: set[str] = set()


@dataclass(frozen=True, slots=True)
class Typed:
    """A text read as a number, date or other kind.

    `problem` is why a person should look; `value` is empty where the text has the right shape but no value.

    `malformed` says that the problem is in how it is written, and not in how large it is.
    """

    value: str
    problem: str = ""
    malformed: bool = False


def kind_of(shape: Shape) -> str:
    return shape.kind if isinstance(shape, Variable) else "choice"


def kind_as_printed(shape: Shape, text: str) -> str:
    """A laboratory's kinds are numbers on one page and words on the next, so they count as `float` or as `text`."""
    kind = kind_of(shape)
    if kind not in LABORATORY:
        return kind
    if kind == "result":
        result = read_result(text)
        in_words = result is not None and result.form in (ResultForm.WORD, ResultForm.WORDS)
        return "float" if has_digit(text) and not in_words else "text"
    return "float" if kind == "range" and has_ends(text) else "text"


def described(shape: Shape) -> str:
    return _DESCRIPTIONS[kind_of(shape)]


def choices(shape: Shape) -> list[str]:
    if isinstance(shape, Marks):
        return answer_names(shape)
    items = shape.items if isinstance(shape, Union) else ()
    return [item.shape.text for item in items if isinstance(item.shape, Constant)]


def has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def squeezed(text: str) -> str:
    """The text without what readers are careless about: spaces and the kind of dash."""
    return "".join(text.translate(DASHES).split())


def interpret(shape: Shape, text: str) -> Typed | None:
    """The text as a value of a variable or a choice; None where it is not of that kind."""
    if isinstance(shape, Marks):
        return _of_marks(shape, text)
    text = text.strip().translate(DASHES)
    if not isinstance(shape, Variable):
        wanted = squeezed(text).casefold()
        return next((Typed(choice) for choice in choices(shape) if squeezed(choice).casefold() == wanted), None)
    if shape.kind in NUMBERS:
        number = read_number(shape, uncombed(text))
        return number and Typed(*number)
    if shape.kind in ("date", "time"):
        read = read_date(uncombed(text), shape.order) if shape.kind == "date" else read_time(uncombed(text))
        return read and Typed(*read, malformed=not read[0])
    if shape.kind in LABORATORY:
        return _of_a_laboratory(shape, text)
    if shape.kind == "pattern":
        forms = dict.fromkeys((text, _STRAY_SPACE.sub("", text), uncombed(text)))
        return next((Typed(form) for form in forms if form and _matches(shape.pattern, form)), None)
    return Typed(text) if text else None


def _of_marks(shape: Marks, text: str) -> Typed | None:
    marked = marked_in(shape, text)
    if marked is None:
        return None
    if shape.kind == "one" and len(marked) > 1:
        return Typed("", "only one option may be marked", malformed=True)
    return Typed(answer_text(shape, marked))


def _of_a_laboratory(shape: Variable, text: str) -> Typed | None:
    if shape.kind == "flag":
        return Typed(code) if (code := flag_meaning(text)) else None
    if shape.kind == "unit":
        return Typed(with_caret(text)) if may_be_unit(text) else None
    read = (read_result if shape.kind == "result" else read_range)(text, shape.decimal_mark)
    return Typed(read.value, read.problem, malformed=bool(read.problem)) if read else None


def _matches(pattern: str, text: str) -> bool:
    # The timeout counts the time of other threads too, so only time spent on this one condemns a pattern.
    start = time.thread_time()
    while pattern not in _too_slow:
        try:
            return regex.fullmatch(pattern, text, timeout=PATTERN_TIMEOUT, concurrent=False) is not None
        except TimeoutError:
            if time.thread_time() - start > 4 * PATTERN_TIMEOUT:
                _too_slow.add(pattern)
    return False
