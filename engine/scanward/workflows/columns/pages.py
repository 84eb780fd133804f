"""A project's pages as columns: pre-labels, a person's labels, and the recovered text."""

import json
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from scanward.columns.gutter import find_gutter
from scanward.columns.marks import fits, from_marks, to_marks
from scanward.columns.model import ColumnModel, ColumnProposal
from scanward.columns.prelabel import prelabel
from scanward.columns.recovered import Recovered, recover_columns
from scanward.columns.rows import Rows, rows_of
from scanward.columns.splits import SplitPage, Splits, lines_apart
from scanward.errors import FileError, ScanwardError
from scanward.formats.models.column_model import FILE_NAME, read_column_model
from scanward.page import Box, Page
from scanward.project import Change, Decision, PageKey, Project, Step
from scanward.workflows.columns.training import shipped_model
from scanward.workflows.imported import imported

KIND, PLACE, MODEL = "column", "page", "columns"
TEXT_WORK = "text"
"""The text corrector's name for its work on a page, which it does on the recovered columns."""


@dataclass(frozen=True)
class PageColumns:
    """How a project's page is split into columns.

    `proposal` is the pre-label while nobody has touched the page; after that, `decision` holds its labels.
    """

    rows: Rows
    splits: Splits
    proposal: ColumnProposal | None = None
    decision: Decision | None = None

    @property
    def finished(self) -> bool:
        return self.decision is not None and bool(self.decision.data["finished"])

    @property
    def split_page(self) -> SplitPage:
        return SplitPage(self.rows.lines, self.splits)

    @property
    def recovered(self) -> Recovered:
        return recover_columns(self.rows, self.splits)


def recover(page: Page) -> Recovered:
    """A page's text by its pre-label, without a project."""
    rows = rows_of(page)
    return recover_columns(rows, prelabel(rows, shipped_model).splits)


def recovered_text(project: Project, key: PageKey) -> Recovered:
    """By a person's labels where the page has them, else by its pre-label. A page not yet read is empty."""
    columns = page_columns(project, key)
    return columns.recovered if columns else Recovered(Page(0, 0), ())


def page_columns(project: Project, key: PageKey) -> PageColumns | None:
    """None until the page is read."""
    revision, page = project.pages.info(key).revision, project.pages.page(key)
    if page is None:
        return None
    rows, decision = rows_of(page), _decision(project, key, page)
    if decision is not None and decision.box is not None:
        return PageColumns(rows, from_marks(rows, decision.data, decision.box), decision=decision)
    proposal = _stored_proposal(project, key, revision)
    if proposal is None or len(proposal.splits) != len(rows.lines):
        stamp = _model_stamp(project)
        proposal = prelabel(rows, lambda: current_model(project))
        earlier = _last_stored(project, key)
        if earlier and tuple(earlier["proposal"][0]) != proposal.splits and not project.read_only:
            project.pages.mark_done(key, TEXT_WORK, "", 0)
        project.derived(key, KIND)["proposal"] = json.dumps(
            {
                "revision": revision,
                "model": stamp if proposal.source == "model" else None,
                "proposal": [proposal.splits, proposal.certainties, proposal.source, proposal.layout_certainty],
                "certainty": proposal.certainty(rows.lines) if page.words else None,
            }
        )
    return PageColumns(rows, proposal.splits, proposal)


def _decision(project: Project, key: PageKey, page: Page) -> Decision | None:
    """Labels made while the page stood another way up say nothing of it now."""
    decision = project.decisions.current(KIND, key, PLACE)
    return decision if decision is not None and decision.data.get("turns") == page.pose.turns else None


def _last_stored(project: Project, key: PageKey) -> dict[str, Any]:
    stored: dict[str, Any] = json.loads(project.derived(key, KIND).get("proposal", "{}"))
    return stored


def _stored(project: Project, key: PageKey, revision: int) -> dict[str, object] | None:
    stored = _last_stored(project, key)
    fresh = stored.get("revision") == revision and stored["model"] in (None, _model_stamp(project))
    return stored if fresh else None


def _stored_proposal(project: Project, key: PageKey, revision: int) -> ColumnProposal | None:
    match _stored(project, key, revision):
        case {"proposal": [list(splits), list(certainties), str(source), float(layout)]}:
            return ColumnProposal(tuple(splits), tuple(certainties), source, layout)
    return None


def label_page(
    project: Project, key: PageKey, columns: PageColumns, splits: Splits, label: str, *, finish: bool
) -> Step:
    """Records one gesture. Only finished pages are learned from, and an edit opens a finished page again."""
    change = label_change(key, columns, splits, finish=finish)
    return project.decisions.record(label, [replace(change, data={**change.data, **_effort(columns, splits)})])


def _effort(columns: PageColumns, splits: Splits) -> dict[str, Any]:
    """The pre-label goes along with every gesture, so that the lines which differ from it can be counted."""
    earlier = columns.decision.data if columns.decision else {"prelabel": list(columns.splits)}
    if "prelabel" not in earlier or (columns.decision and not fits(columns.rows, earlier)):
        return {"effort": earlier["effort"]} if "effort" in earlier else {}
    effort = [lines_apart(earlier["prelabel"], splits), sum(map(bool, columns.rows.lines))]
    return {"prelabel": earlier["prelabel"], "effort": effort}


def label_change(key: PageKey, columns: PageColumns, splits: Splits, *, finish: bool) -> Change:
    rows, page = columns.rows, columns.rows.page
    if not page.words:
        raise ScanwardError("this page has no words to label")
    frame = Box.around(word.box for word in page.words)
    data = to_marks(rows, splits, frame) | {"finished": finish, "turns": page.pose.turns}
    before, after = _describe(columns.split_page, columns.finished), _describe(SplitPage(rows.lines, splits), finish)
    return Change(KIND, key, PLACE, before, after, frame, data)


def _describe(split_page: SplitPage, finished: bool) -> str:
    """For the audit trail."""
    splits = " ".join(str(len(left)) for left, right in split_page.halves if left or right)
    columns = f"words on the left {splits}" if split_page.two_columns else "one column"
    return f"finished: {columns}" if finished else columns


def best_two_columns(project: Project, columns: PageColumns) -> Splits:
    """For a page that was taken for one column: its best gutter, or else the model's best guess."""
    if gutter := find_gutter(columns.rows):
        return gutter.splits
    return current_model(project).propose(columns.rows.lines, two_columns=True).splits


def finished_decisions(project: Project) -> list[Decision]:
    return [decision for decision in project.decisions.in_force(KIND) if _finishes(project, decision)]


def _finishes(project: Project, decision: Decision | None) -> bool:
    if decision is None or decision.key is None or not decision.data.get("finished"):
        return False
    frame = project.pages.frame(decision.key)
    return frame is not None and frame.pose.turns == decision.data["turns"]


def progress(project: Project, document: str) -> tuple[list[int], list[int]]:
    """The indexes of a document's pages that have labels, and of those that are finished."""
    keys = [key for key in project.decisions.decided_pages(KIND) if key.document == document]
    finished = [key for key in keys if _finishes(project, project.decisions.current(KIND, key, PLACE))]
    return [key.index for key in keys], [key.index for key in finished]


def teaching_decisions(project: Project) -> list[Decision]:
    """One for each finished page that the model may learn from."""
    return project.decisions.teaching(finished_decisions(project))


def page_certainty(project: Project, key: PageKey, *, begun: bool) -> float | None:
    """That of the pre-label, and 0 for a page left half done. None for one that is finished or has no words."""
    stored = None if begun else _stored(project, key, project.pages.info(key).revision)
    if stored is not None:
        return certainty if isinstance(certainty := stored["certainty"], int | float) else None
    columns = page_columns(project, key)
    if columns is None or not columns.rows.page.words or columns.finished:
        return None
    return columns.proposal.certainty(columns.rows.lines) if columns.proposal else 0.0


def is_outdated(project: Project, key: PageKey) -> bool:
    """Whether the page's pre-label was made by an earlier model."""
    stamp = _last_stored(project, key).get("model")
    return stamp is not None and stamp != _model_stamp(project)


def current_model(project: Project) -> ColumnModel:
    """The project's own, or the one that it would build on while there is none."""
    return _own_model(project) or base_model(project)


def base_model(project: Project) -> ColumnModel:
    """The imported one, or else the shipped."""
    found = imported(project, MODEL)
    return _read_once(found.folder, "") if found else shipped_model()


def has_own_model(project: Project) -> bool:
    return _own_model(project) is not None


def _own_model(project: Project) -> ColumnModel | None:
    """A damaged file counts as none, and is replaced at the next training."""
    stamp = _own_stamp(project)
    try:
        return _read_once(project.model_path(MODEL), stamp) if stamp else None
    except FileError:
        return None


def _model_stamp(project: Project) -> str:
    found = imported(project, MODEL)
    return _own_stamp(project) or (found.folder.name if found else "")


def _own_stamp(project: Project) -> str:
    try:
        status = (project.model_path(MODEL) / FILE_NAME).stat()
    except OSError:
        return ""
    return f"{status.st_mtime_ns} {status.st_size}"


@lru_cache(maxsize=1)
def _read_once(folder: Path, _stamp: str) -> ColumnModel:
    return read_column_model(folder)
