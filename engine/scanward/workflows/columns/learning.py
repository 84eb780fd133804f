"""A project's own column model: built on the shipped one from the finished pages, and kept only if it does better."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

from scanward.columns.adaptation import Comparison, adapt
from scanward.columns.splits import SplitPage
from scanward.formats.exports.value_rows import counted
from scanward.formats.models.column_model import FILE_NAME, write_column_model
from scanward.project import Decision, Project
from scanward.workflows.columns.pages import KIND, MODEL, base_model, has_own_model, page_columns, teaching_decisions
from scanward.workflows.columns.training import Tick
from scanward.workflows.imported import imported
from scanward.workflows.training_worker import in_worker

MOST_PAGES = 200
"""Only the latest finished pages are learned from, which keeps retraining to seconds."""
METHOD = 2
"""Raised when training changes, so that stored projects train again."""


def retrain(project: Project, tick: Tick = lambda: None, *, force: bool = False) -> bool:
    """Brings the model in line with the log, and says whether it changed."""
    decisions, kept = teaching_decisions(project), project.derived(None, KIND)
    stamp, path = _stamp(project, decisions), project.model_path(MODEL) / FILE_NAME
    if project.read_only or (not force and kept.get("trained") == repr((stamp, has_own_model(project)))):
        return False
    split_pages = finished_pages(project, tick)
    base = replace(base_model(project))  # Without its open tagger, which cannot be sent to another process.
    model, comparison = in_worker(partial(adapt, base, split_pages), tick) if split_pages else (None, None)
    tick()
    changed = model is not None or path.exists() or kept.get("base", "") != _base_stamp(project)
    # Written outside any transaction, for which a person's next decision would have to wait.
    if model is not None and _all_kept(project, decisions):
        write_column_model(model, path.parent)
    # A document that was deleted meanwhile must not live on in the model.
    if model is None or not _all_kept(project, decisions):
        path.unlink(missing_ok=True)
    kept["comparison"] = json.dumps(comparison and asdict(comparison))
    kept["base"] = _base_stamp(project)
    kept["trained"] = repr((stamp, model is not None))
    return changed


def _all_kept(project: Project, decisions: Sequence[Decision]) -> bool:
    return all(decision.key and project.documents.get(decision.key.document) for decision in decisions)


def last_comparison(project: Project) -> Comparison | None:
    """As of the last training, which may be some pages behind."""
    stored = json.loads(project.derived(None, KIND).get("comparison", "null"))
    return Comparison(**stored) if stored and stored["pages"] else None


def model_in_use(project: Project) -> str:
    """Which model pre-labels the pages, and why."""
    own, found = has_own_model(project), last_comparison(project)
    base = "the imported" if imported(project, MODEL) else "the shipped"
    opening = f"In use: {'your own' if own else base} model."
    if found is None:
        return opening if own else f"{opening} Finish pages, and one of your own is trained."
    pages = counted(found.pages, "page")
    if own and found.adapted == found.base:
        return f"{opening} It has learned your {pages}; more will show how it does on new ones."
    score = f"{opening} On your {pages} it gets {found.adapted if own else found.base} of {found.lines:,} lines wrong"
    return f"{score}, and {base} one {found.base}." if own else f"{score}, and your own {found.adapted}."


def _stamp(project: Project, decisions: Sequence[Decision]) -> str:
    versions = [(decision.id, project.pages.info(decision.key).revision) for decision in decisions if decision.key]
    return hashlib.sha256(repr((METHOD, versions, _base_stamp(project))).encode()).hexdigest()


def _base_stamp(project: Project) -> str:
    found = imported(project, MODEL)
    return found.folder.name if found else ""


def finished_pages(project: Project, tick: Tick = lambda: None) -> list[SplitPage]:
    """Those that the model learns from, oldest first."""
    split_pages = []
    for decision in teaching_decisions(project)[-MOST_PAGES:]:
        tick()
        if decision.key and (columns := page_columns(project, decision.key)) and columns.finished:
            split_pages.append(columns.split_page)
    return split_pages
