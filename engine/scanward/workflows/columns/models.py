"""The column model in the list of a project's models."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from scanward.formats.exports.value_rows import counted
from scanward.formats.models.column_model import write_column_model
from scanward.project import Project
from scanward.workflows.columns.effort import efforts
from scanward.workflows.columns.learning import MOST_PAGES, finished_pages, model_in_use, retrain
from scanward.workflows.columns.pages import MODEL, current_model, teaching_decisions
from scanward.workflows.imported import imported
from scanward.workflows.models import Curve, Lesson, Model, Report

LISTED_LINES = 20


def models(project: Project) -> Iterable[Model]:
    def export(folder: Path) -> None:
        retrain(project)
        write_column_model(current_model(project), folder)

    yield Model(
        "Columns", lambda: _report(project), lambda: retrain(project, force=True), export, "columns-model", slot=MODEL
    )


def _report(project: Project) -> Report:
    retrain(project)
    lessons = []
    for decision in reversed(teaching_decisions(project)):
        if decision.key and (document := project.documents.get(decision.key.document)):
            lessons.append(Lesson(f"{document.name}, page {decision.key.index + 1} ({decision.reviewer})", (decision,)))
    found = imported(project, MODEL)
    base, brought = (found.title, (found.lesson,)) if found else ("shipped model", ())
    if not lessons:
        return Report(f"The {base}. Finish a page in Columns to train this project's own.", lessons=brought)
    shares = [(number, 1 - page.changed / page.lines) for number, page in enumerate(efforts(project), 1)]
    curve = Curve(tuple(shares), "pages finished", "Lines that needed no click") if len(shares) > 1 else None
    learned_from = f"{counted(min(len(lessons), MOST_PAGES), 'finished page')}, on top of the {base}"
    return Report(
        learned_from, model_in_use(project), curve, "Letterhead lines", _letterhead(project), (*brought, *lessons)
    )


def _letterhead(project: Project) -> str:
    """The left-column lines that the project's pages taught, commonest first."""
    split_pages = (split_page for split_page in finished_pages(project) if split_page.two_columns)
    lines = Counter(
        line for split_page in split_pages for line in dict.fromkeys(left for left, _ in split_page.halves if left)
    )
    return "\n".join(f"{pages:4} ×  {' '.join(line)}" for line, pages in lines.most_common(LISTED_LINES))
