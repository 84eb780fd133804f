"""How a template fares on a whole project, record by record, without loading any value."""

from collections import Counter
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from scanward.odl.fields import unnumbered
from scanward.project import PageKey, Project
from scanward.project.records.listings import RecordLine


class RowStage(Enum):
    """Where a row stands, with its words in the summary. The members are in the order of the summary."""

    COMPLETE = "complete"
    TO_REVIEW = "with values to review"
    UNMATCHED = "not matched"
    FAILED = "unreadable"
    OTHERS = "for other templates"
    WAITING = "waiting"


class CoverageRow(NamedTuple):
    """A record, or a page that has none yet. It is `settled` if its values are from the template as it now stands."""

    line: RecordLine
    stage: RowStage
    own: bool = False
    settled: bool = False


@dataclass(frozen=True, slots=True)
class Coverage:
    """The template's own records come first, and those of other templates last. `trouble` counts them by field."""

    rows: list[CoverageRow]
    trouble: Counter[str]
    counts: Counter[RowStage]
    by_pages: bool
    """Whether every row is one page."""


def coverage(project: Project, template: str, version: str) -> Coverage:
    listings, due = project.listings, set(project.proposals.due())
    in_review = {(record, unnumbered(field)) for record, field in listings.fields_in_review(template, version)}
    # A doubted cell also counts for its table.
    in_review |= {(record, path.partition("[")[0] + "[]") for record, path in in_review if "[" in path}
    troubled = {record for record, _ in in_review}
    rows = [_row(line, template, version, due, troubled) for line in listings.lines()]
    rows += [
        CoverageRow(line, RowStage.FAILED if line.reason else RowStage.WAITING) for line in listings.pages_to_come()
    ]
    rows.sort(key=_rank)
    by_pages = all(row.line.page == row.line.last_page and not row.line.section for row in rows)
    return Coverage(rows, Counter(path for _, path in in_review), Counter(row.stage for row in rows), by_pages)


def _rank(row: CoverageRow) -> int:
    """Its own records, pages that are yet to come, pages of no template, and those of other templates."""
    if row.own:
        return 0
    if not row.line.id:
        return 1
    return 3 if row.line.template else 2


def _row(line: RecordLine, template: str, version: str, due: set[PageKey], troubled: set[str]) -> CoverageRow:
    own = bool(template) and line.template == template
    settled = own and line.version == version
    if line.key in due or (own and not settled):
        stage = RowStage.WAITING
    elif own:
        stage = RowStage.TO_REVIEW if line.id in troubled or line.reason else RowStage.COMPLETE
    else:
        stage = RowStage.OTHERS if line.template else RowStage.UNMATCHED
    return CoverageRow(line, stage, own, settled)
