"""A record from its sections, with a question where a page is missing, doubled or someone else's."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from scanward.extraction.checks.rules import FROM_DOUBT, LACKS_A_VALUE
from scanward.extraction.records.entries import Entry
from scanward.extraction.records.form import Form
from scanward.extraction.records.gaps import Gap, doubles_in, gaps_in
from scanward.extraction.records.grouping import SectionKey
from scanward.extraction.records.merging import merged
from scanward.extraction.records.subjects import with_subject_checked
from scanward.extraction.sections import PageExtraction, Section
from scanward.extraction.values import DECIDED, Status

MISSING, DOUBLED, UNSURE = "missing", "doubled", "unsure"
MOST_FORMLESS_PAGES = 30
SHORTEST_RANGE = 3


@dataclass(frozen=True, slots=True)
class Problem:
    """A question on a record's pages, to be asked at its section numbered `section`.

    `name` starts with MISSING, DOUBLED or UNSURE, and stays the same for as long as the problem does.
    """

    name: str
    reason: str
    section: int


@dataclass(frozen=True, slots=True)
class Assembly:
    """A record's values, and the problems that nobody has accepted. `reason` says all that is wrong with its pages."""

    entries: tuple[Entry, ...]
    problems: tuple[Problem, ...]
    reason: str


def assemble(
    form: Form,
    keys: Sequence[SectionKey],
    sections: Sequence[Section],
    page_at: Callable[[str, int], PageExtraction | None],
    accepted: Container[str] = (),
    chosen: Container[SectionKey] = (),
) -> Assembly:
    """`page_at` gives what was found on any page of a document.

    `accepted` names the problems that a person lets stand, and `chosen` the sections whose form one has named.
    """
    names = [_page_name(key, keys[0]) for key in keys]
    parts = [
        [Entry(replace(value, page=key.page + 1), number, at) for at, value in enumerate(section.values)]
        for number, (key, section) in enumerate(zip(keys, sections, strict=True))
    ]
    parts = with_subject_checked(parts, form.subject, names)
    reasons = [entry.value.reason for part in parts for entry in part if entry.withheld]
    problems = []
    for number, first in doubles_in(form, sections).items():
        reason = f"{names[number]} repeats {names[first]}, so it may have been scanned twice"
        problem = Problem(f"{DOUBLED} {keys[number].page + 1}", reason, number)
        if problem.name not in accepted:
            problems.append(problem)
            reasons.append(reason)
            parts[number] = [each if each.repeat else each.doubted(reason, held=True) for each in parts[number]]
    unsure = [number for number, each in enumerate(sections) if each.doubt and keys[number] not in chosen]
    for number in unsure:
        problems.append(Problem(UNSURE, sections[number].doubt, number))
        parts[number] = [_until_the_form_is_sure(each, sections[number].doubt) for each in parts[number]]
    # Other pages are looked at only if something seems to be missing.
    gaps = gaps_in(form, sections, _formless_numbers(keys, page_at)) if gaps_in(form, sections) else []
    if gaps:
        problem = _missing(gaps)
        reasons.append(problem.reason)
        if problem.name not in accepted and not unsure:
            problems.append(problem)
        status = Status.UNREADABLE if problem.name in accepted else Status.REVIEW
        parts = _with_stand_ins(form, parts, gaps, status, problem.reason, keys)
    entries = merged((entry for part in parts for entry in part), names) if len(parts) > 1 else parts[0]
    return Assembly(_with_rules(form, entries, keys[0].page + 1), tuple(problems), "; ".join(dict.fromkeys(reasons)))


def _page_name(key: SectionKey, first: SectionKey) -> str:
    return f"page {key.page + 1}" + ("" if key.document == first.document else " of another file")


def _until_the_form_is_sure(entry: Entry, doubt: str) -> Entry:
    """It keeps any doubt of its own, for when the form is confirmed."""
    if entry.value.status in DECIDED:
        return entry
    return entry.doubted(entry.value.reason if entry.value.status is Status.REVIEW else doubt, held=True)


def _formless_numbers(keys: Sequence[SectionKey], page_at: Callable[[str, int], PageExtraction | None]) -> set[int]:
    """The numbers printed on the pages that follow the record's and show no form, such as a page of remarks."""
    numbers = set()
    for key in keys:
        for step in range(1, MOST_FORMLESS_PAGES + 1):
            page = page_at(key.document, key.page + step)
            if page is None or page.sections:
                break
            numbers.add(page.printed_number)
    return numbers


def _missing(gaps: Sequence[Gap]) -> Problem:
    numbers = sorted(gap.number for gap in gaps)
    which = f"pages {_in_words(numbers)} of the form are" if numbers[1:] else f"page {numbers[0]} of the form is"
    return Problem(" ".join([MISSING, *map(str, numbers)]), f"{which} missing", max(gaps[0].before - 1, 0))


def _in_words(numbers: Sequence[int]) -> str:
    """Such as "2, 4 and 7 to 13"."""
    parts: list[str] = []
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) >= SHORTEST_RANGE else run
    *earlier, last = parts
    return f"{', '.join(earlier)} and {last}" if earlier else last


def _with_stand_ins(
    form: Form, parts: list[list[Entry]], gaps: Sequence[Gap], status: Status, reason: str, keys: Sequence[SectionKey]
) -> list[list[Entry]]:
    """Empty values, once for each page of the template, so that no export looks whole.

    They count as the page's before them.
    """
    parts = list(parts)
    earliest = {gap.page.written: gap for gap in reversed(gaps)}
    for gap in sorted(earliest.values(), key=lambda gap: (gap.before, gap.number), reverse=True):
        number = max(gap.before - 1, 0)
        values = (replace(each, page=keys[number].page + 1) for each in form.empty_values(gap.page, status, reason))
        parts.insert(gap.before, [Entry(value, number, None, held=True, withheld=True) for value in values])
    return parts


def _with_rules(form: Form, entries: Sequence[Entry], first_page: int) -> tuple[Entry, ...]:
    own = {entry.value.field: entry for entry in entries if not entry.repeat}
    some_held = any(entry.held and entry.value.status is Status.REVIEW for entry in own.values())
    ruled = []
    for value in form.with_rules([entry.value for entry in own.values()]):
        if entry := own.get(value.field):
            held = entry.held or (some_held and value.reason.endswith(LACKS_A_VALUE))
            ruled.append(entry if value is entry.value else replace(entry, value=value, held=held))
        else:
            # A value computed from doubtful ones is not asked about: they are.
            ruled.append(Entry(replace(value, page=first_page), 0, None, held=value.reason.startswith(FROM_DOUBT)))
    return (*ruled, *(entry for entry in entries if entry.repeat))
