"""A project's pages with the text corrector's proposals, which are kept apart from readings and decisions."""

import json
import re
from collections.abc import Container, MutableMapping, Sequence

from scanward.columns.recovered import Indexes, Recovered
from scanward.correction.pieces import without_accents
from scanward.correction.words import Correction, located, with_corrections
from scanward.formats.exports.value_rows import counted
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.workflows.columns.pages import recovered_text
from scanward.workflows.text.decisions import decisions_on, undecided

SEARCHABLE = "corrected words"


def corrected_page(project: Project, key: PageKey) -> Page | None:
    """The page with people's edits and then the sure corrections. None until it is read."""
    page = project.pages.page(key)
    sure = _sure(project, key)
    return with_corrections(page, sure)[0] if page and sure else page


def corrected_columns(project: Project, key: PageKey) -> Recovered:
    """`recovered_text` over the words of `corrected_page`."""
    recovered = recovered_text(project, key)
    page, became = with_corrections(recovered.page, _sure(project, key))

    def moved(lines: Indexes) -> Indexes:
        after = (tuple(new for old in line for new in became[old]) for line in lines)
        return tuple(now for line, now in zip(lines, after, strict=True) if now or not line)

    return Recovered(page, moved(recovered.left_lines), moved(recovered.right_lines), moved(recovered.foot_lines))


def corrections_on(project: Project, key: PageKey, page: Page) -> list[tuple[list[int], Correction]]:
    """The sure corrections, each with the indexes in `page` of the words that it replaces."""
    return list(located(page, _sure(project, key)))


def summary(project: Project) -> str:
    standing = [one for key in pages_with_corrections(project) for one in standing_corrections(project, key)]
    sure = counted(sum(not one.reason for one in standing), "word")
    return f"The text corrector is trained. It corrects {sure}, shown in blue."


def standing_corrections(project: Project, key: PageKey) -> list[Correction]:
    stored = stored_corrections(project, key)
    return undecided(stored, decisions_on(project, key)) if stored else []


def stored_corrections(project: Project, key: PageKey) -> list[Correction]:
    return [
        Correction(
            tuple((seen, Box(*box)) for seen, box in words), text, confidence, reason, tuple(others), tuple(context)
        )
        for words, text, confidence, reason, others, context in json.loads(_store(project).get(_name(key), "[]"))
    ]


def store_corrections(project: Project, key: PageKey, corrections: Sequence[Correction]) -> None:
    rows = [
        [
            [(seen, box.corners) for seen, box in one.words],
            one.text,
            round(one.confidence, 3),
            one.reason,
            one.others,
            one.context,
        ]
        for one in corrections
    ]
    if rows:
        _store(project)[_name(key)] = json.dumps(rows, ensure_ascii=False)
        project.derived(None, SEARCHABLE)[_name(key)] = "".join(searchable(one.text) for one in corrections)
    else:
        _store(project).pop(_name(key), None)
        project.derived(None, SEARCHABLE).pop(_name(key), None)


def searchable(text: str) -> str:
    """Its runs of letters and digits between spaces, without capitals and accents."""
    return " ".join(["", *re.findall(r"[^\W_]+", without_accents(text.casefold())), ""])


def pages_corrected_to(project: Project, word: str, apart_from: Container[PageKey]) -> list[PageKey]:
    """Those where a sure correction gives this word, or a longer one that starts so."""
    wanted = searchable(word)
    if len(wanted.split()[-1]) > 1:
        wanted = wanted.rstrip()
    names = (name.rpartition(" ") for name in project.derived(None, SEARCHABLE).names_holding(wanted))
    return [
        key
        for key in (PageKey(document, int(index)) for document, _, index in names)
        if key not in apart_from and any(wanted in searchable(one.text) for one in _sure(project, key))
    ]


def pages_with_corrections(project: Project) -> list[PageKey]:
    names = set(_store(project))
    return [key for key in project.pages.keys(only_read=True) if _name(key) in names]


def _sure(project: Project, key: PageKey) -> list[Correction]:
    return [correction for correction in standing_corrections(project, key) if not correction.reason]


def _store(project: Project) -> MutableMapping[str, str]:
    # Kept for the project, not the page: a proposal may quote any document, so deleting any erases them all.
    return project.derived(None, "text corrections")


def _name(key: PageKey) -> str:
    return f"{key.document} {key.index}"
