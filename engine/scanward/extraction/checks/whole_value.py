"""Is it the whole value? All print between its label and the next thing that the template knows must be explained.

What may stand there is spelt out here: separators, a unit, a flag, a reference range and the next label. Anything else
may change what the value means, and so is a question.
"""

import regex
from rapidfuzz.distance import Levenshtein

from scanward.extraction.checks.evidence import Doubt, Finding
from scanward.extraction.checks.surroundings import Surroundings, constant_text, trimmed
from scanward.extraction.field_types.characters import plain
from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.field_types.units import is_unit, unit_key
from scanward.extraction.matching.candidates import continues_after, continues_before
from scanward.extraction.page_text import Span, folded
from scanward.odl.tree import NUMBERS

SHOWN = 24
"""Characters to each side of the value, in a reason."""
LIKE_THE_UNIT = 0.5
LONGEST_UNIT = 16
UNKNOWN = "\N{REPLACEMENT CHARACTER}"

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_RANGE = rf"(?:{_NUMBER} ?(?:-|to|à|bis|tot|a) ?{_NUMBER}|[<>≤≥]=? ?{_NUMBER})"
_SEPARATORS = regex.compile(r"[ :;=|.,_·•#'\"“”√✓✔…]*")
_LEADER = regex.compile(r"(?:[ :;=|.,_·•#'\"“”*»√✓✔…]|-+>|--+)*")
_NEXT_LABEL = regex.compile(r"\p{L}[\p{L} ./()'-]*[:=]")
_BRACKETED_RANGE = regex.compile(rf"[(\[](?:\p{{L}}+[.:]* ?)?{_RANGE}(?: ?[^\d()\[\] ][^()\[\]]*)?[)\]]")
_BARE_RANGE = regex.compile(rf"{_RANGE}(?![\d.,])")
_FLAG = regex.compile(r"[(\[]?(?:HH?|LL?|N|A|(?i:high|low|normal)|[*↑↓▲▼]+)[)\]]?(?![\p{L}\d/])")
_PER = regex.compile(r"\p{L}{1,5}/\p{L}{1,4}[.,;]?")
_WORD = regex.compile(r"[^ ]+")
_ENDS_A_LABEL = regex.compile(r"(?:[\p{L})\]]|:|(?<![<>])=)[ .,;|_·•#*]*$")
_LOOSE_PART = regex.compile(r"(?:(?<![^ ])\d{1,2}|[-<>≤≥~≈]) ?$")
_VOLUMES = ("ml", "cl", "dl")
_OPENING = {"(": ")", "[": "]"}


def is_whole(finding: Finding) -> Doubt | None:
    around, span, kind = finding.page.studied(Surroundings), finding.span, kind_of(finding.claim.item.shape)
    label = finding.claim.label
    before, after = around.before(span, across_cells=bool(label)), around.after(span)
    if UNKNOWN in before.text[-2:] + span.text + after.text[:2]:
        return Doubt("the file does not say what one of its characters is")
    left, right = _without_brackets(plain(before.text), plain(after.text), kind)
    if (before.text.strip() and continues_before(span, kind)) or not _leads_up(left, kind, labelled=bool(label)):
        return _doubt(span, before)
    if (after.text.strip() and continues_after(span, kind)) or not _follows(right, kind):
        return _doubt(span, after)
    if kind in NUMBERS and span.text.startswith("- "):
        return Doubt("the dash beside it may be a minus sign")
    return _run_together(finding, around)


def has_its_unit(finding: Finding) -> Doubt | None:
    """The unit printed after a number must be the template's, if it names one."""
    around, claim, span = finding.page.studied(Surroundings), finding.claim, finding.span
    named = next((each for each in around.following(claim) if is_unit(constant_text(each))), None)
    wanted = constant_text(named) if named else claim.item.unit
    printed = _next_word(span)
    if not wanted or printed is None or kind_of(claim.item.shape) not in NUMBERS:
        return None
    own = named is not None and named.span is not None and bool(named.span.mask & printed.mask)
    if not (own or around.is_free(printed)) or unit_key(printed.text) in map(unit_key, (wanted, claim.item.unit)):
        return None
    unlike = Levenshtein.normalized_similarity(unit_key(printed.text), unit_key(wanted)) < LIKE_THE_UNIT
    in_its_cell = span.row.cell_start(printed.start) <= span.start
    in_its_place = named is not None and named.span is None and in_its_cell and unlike and len(folded(printed.text)) > 1
    # An L is a flag for low, except where a volume is expected.
    is_flag = _FLAG.fullmatch(printed.text) and unit_key(wanted) not in _VOLUMES
    if (is_unit(printed.text) and is_unit(wanted) and not is_flag) or in_its_place:
        return Doubt(f"it is printed in “{printed.text}”, but the template expects “{wanted}”", printed.box)
    return None


def _next_word(span: Span) -> Span | None:
    """Past any flag, and with a unit's parts joined, as in `mg / dL` and `x 10^9/L`."""
    text = span.row.text
    at = span.end + len(text[span.end :]) - len(text[span.end :].lstrip())
    if (flag := _FLAG.match(text, at)) and is_unit(text[flag.end() :].strip().partition(" ")[0]):
        at = flag.end() + 1
    if at >= len(text):
        return None
    words = list(_WORD.finditer(text, at, min(span.row.cell_end(at), at + LONGEST_UNIT + 1)))
    end = next((word.end() for word in reversed(words) if is_unit(text[at : word.end()])), None)
    return Span(span.row, at, end or words[0].end()) if words else None


def _without_brackets(left: str, right: str, kind: str) -> tuple[str, str]:
    """Brackets round a value are only a frame, except round an amount, which they make negative."""
    closing = _OPENING.get(left.rstrip()[-1:])
    if closing and closing in right and kind != "money":
        return left.rstrip()[:-1], right.replace(closing, " ", 1)
    return left, right


def _leads_up(left: str, kind: str, *, labelled: bool) -> bool:
    """After its label, only separators. With none in the template, words with no number may be the page's own label."""
    if _LEADER.fullmatch(left):
        return True
    if labelled:
        return bool(_LEADER.fullmatch(_without_notes(left)))
    if kind in ("text", "choice"):
        return left.rstrip(" .,;|_·•#*").endswith((":", "="))
    if kind in NUMBERS:
        return bool(_ENDS_A_LABEL.search(left))
    # A date, a time or a code is known by its form, unless a loose part of one stands before it.
    return not _LOOSE_PART.search(left)


def _without_notes(left: str) -> str:
    """A label may go on with a footnote mark, a unit or a normal range."""
    left = regex.sub(r"^\p{No}+|^[†‡]", "", _BRACKETED_RANGE.sub("", left))
    return regex.sub(r"[(\[]([^()\[\]]*)[)\]]", lambda found: "" if is_unit(found[1]) else found[0], left)


def _follows(right: str, kind: str) -> bool:
    at, after_unit = 0, False
    while (at := _past(_SEPARATORS, right, at)) < len(right):
        if at and _NEXT_LABEL.match(right, at):
            return True
        if kind in NUMBERS:
            unit = _unit_at(right, at)
            known = (_BRACKETED_RANGE, _FLAG, *(_BARE_RANGE,) * after_unit)
            end, after_unit = max(unit, *(_past(each, right, at) for each in known)), after_unit or unit > at
        elif kind in ("text", "choice"):
            end = _past(_FLAG, right, at) if right[at] in "*↑↓▲▼" else at + (right[at] in ")]")
        else:
            # A date, a time or a code is known by its form, and ends where a new word begins.
            return not regex.match(r"[-+/~?] ?\w|\?|(?:to|au|bis|tot|al) \d", right[at:])
        if end == at:
            return False
        at = end
    return True


def _unit_at(text: str, at: int) -> int:
    ends = (word.end() for word in reversed(list(_WORD.finditer(text, at, at + LONGEST_UNIT + 1))))
    whole = (end for end in ends if text[end : end + 1] in ("", " "))
    return next((end for end in whole if is_unit(text[at:end]) or _PER.fullmatch(text, at, end)), at)


def _past(pattern: regex.Pattern[str], text: str, at: int) -> int:
    return found.end() if (found := pattern.match(text, at)) else at


def _run_together(finding: Finding, around: Surroundings) -> Doubt | None:
    """In `373/461` read as `373461`, or with the first of two cells empty, the one found is not to be trusted."""
    for later in around.following(finding.claim, 3):
        if later.span or later.elsewhere or folded(constant_text(later)):
            return None
        if later.is_value:
            lost = not later.excused and later.item.zone is None and later.place is not None
            return Doubt("the value that should follow it is missing, so they may have run together") if lost else None
    return None


def _doubt(span: Span, unknown: Span) -> Doubt:
    start, end = (
        max(min(span.start, unknown.start), span.start - SHOWN),
        min(max(span.end, unknown.end), span.end + SHOWN),
    )
    shown = span.row.text[start:end].strip(" :=")
    return Doubt(f"it may be only a part of “{shown}”", trimmed(unknown).box if unknown.text.strip() else None)
