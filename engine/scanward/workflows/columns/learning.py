"""A project's own column model, which is rebuilt from its finished pages, and that model's score."""

import hashlib
import json
from collections.abc import Sequence

from scanward.columns.splits import SplitPage
from scanward.errors import FileError
from scanward.formats.models.column_model import FILE_NAME, read_column_model, write_column_model
from scanward.project import Decision, Project
from scanward.workflows.columns.pages import KIND, MODEL, page_columns, teaching_decisions
from scanward.workflows.columns.training import Tick, learning_curve, train_model
from scanward.workflows.models import Curve

MOST_PAGES = 200
"""Only the latest finished pages are learned from, which keeps retraining to seconds."""


def retrain(project: Project, tick: Tick = lambda: None, *, force: bool = False) -> bool:
    """Brings the model in line with the log, and says whether it changed."""
    decisions, folder, kept = teaching_decisions(project), project.model_path(MODEL), project.derived(None, KIND)
    stamp = _stamp(project, decisions)
    if project.read_only or (not force and kept.get("trained") == stamp and _is_sound(project)):
        return False
    split_pages = [split_page for document in finished_documents(project) for split_page in document]
    if not split_pages:
        existed = (folder / FILE_NAME).exists()
        (folder / FILE_NAME).unlink(missing_ok=True)
        return existed
    model = train_model(split_pages, folder, build_on_shipped=True, tick=tick)
    tick()
    with project.transaction(durable=False):
        # A document that was deleted meanwhile must not live on in the model.
        if all(decision.key and project.documents.get(decision.key.document) for decision in decisions):
            write_column_model(model, folder)
            kept["trained"] = stamp
    return True


def _is_sound(project: Project) -> bool:
    try:
        read_column_model(project.model_path(MODEL))
    except FileError:
        return False
    return True


def known_curve(project: Project) -> Curve | None:
    """The curve as last measured, which may be some pages behind."""
    points = json.loads(project.derived(None, KIND).get("curve", "[]"))
    return Curve(tuple(map(tuple, points)), "pages learned from", "Words in the true column") if points else None


def assess(project: Project, tick: Tick = lambda: None) -> Curve | None:
    """Measures the learning curve unless it is up to date. Its last point is the model's cross-validated score."""
    decisions, kept = teaching_decisions(project), project.derived(None, KIND)
    stamp = _stamp(project, decisions)
    if kept.get("assessed") != stamp and not project.read_only:
        documents = finished_documents(project)
        points = learning_curve(documents, project.model_path(MODEL), tick) if documents else []
        kept["curve"], kept["assessed"] = json.dumps(points), stamp
    return known_curve(project)


def score_sentence(curve: Curve | None) -> str:
    if curve is None:
        return ""
    pages, share = curve.points[-1]
    return f"{share:.1%} on text without spacing, " + ("cross-validated" if pages else "by the shipped model")


def _stamp(project: Project, decisions: Sequence[Decision]) -> str:
    versions = [(decision.id, project.pages.info(decision.key).revision) for decision in decisions if decision.key]
    return hashlib.sha256(repr(versions).encode()).hexdigest()


def finished_documents(project: Project) -> list[list[SplitPage]]:
    documents: dict[str, list[SplitPage]] = {}
    for decision in teaching_decisions(project)[-MOST_PAGES:]:
        if decision.key and (columns := page_columns(project, decision.key)) and columns.finished:
            documents.setdefault(decision.key.document, []).append(columns.split_page)
    return list(documents.values())
