"""How far an annotator has come with a document, for the list of documents."""

from collections.abc import Collection

from scanward.project import Project
from scanward_gui.widgets.document_model import Badge


def progress_badges(
    project: Project, document: str, touched: Collection[int], done: Collection[int], word: str = "finished"
) -> list[Badge]:
    """`touched` and `done` are indexes of pages. A form is work only once somebody has begun it."""
    found = project.documents.get(document)
    forms = {index for index, state in project.proposals.states(document).items() if state.template}
    pages = (found.page_count if found else 0) - len(forms - {*touched})
    if not pages:
        return [Badge("form", tooltip="A form: its template reads it, so there is nothing to label")]
    if len(done) == pages:
        return [Badge(word, "ok", "mdi6.check")]
    if done:
        return [Badge(f"{len(done)} of {pages} {word}", "edited", "mdi6.pencil-outline")]
    if touched:
        return [Badge("begun", "edited", "mdi6.pencil-outline")]
    return [Badge("to label", icon="mdi6.circle-outline")]
