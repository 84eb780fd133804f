"""Who changed what, and when: for one value, and for the whole project."""

import csv
import io
import re
from pathlib import Path

from scanward.formats.atomic import write_atomically
from scanward.project import Decision, Project
from scanward.project.records.decided.overlay import Outcome, outcome_of
from scanward.project.records.questions import Question
from scanward.project.types import VALUE
from scanward.workflows.review.records.signing import local_time

COLUMNS = (
    "number", "time", "reviewer", "action", "what", "kind", "file", "page", "place", "read", "proposed", "before",
    "after", "template", "template_version", "id", "refers_to",
)  # fmt: skip
_ACTIONS = {"undo": "undid", "redo": "redid", "withdraw": "withdrew"}


def history(project: Project, question: Question) -> list[str]:
    """All that was decided at the question's place, newest first, a line each."""
    at_place = project.decisions.history(None, question.key, question.place)
    entries = [entry for entry in at_place if entry.kind.startswith(question.source)]
    originals = {entry.id: entry for entry in entries}
    lines = []
    for entry in reversed(entries):
        original = originals.get(entry.target, entry)
        said = f"{_what(original)} {_quoted(original.before)} → {_quoted(original.after)}"
        if original.before == original.after or original.after is None:
            said = f"{_what(original)} {_quoted(original.before)}"
        if original.kind == VALUE and not original.erased and outcome_of(original) is Outcome.REJECTED:
            said = f"rejected {', '.join(map(_quoted, original.data['rejected']))}"
        action = f"{_ACTIONS[entry.action]}: " if entry.action in _ACTIONS else ""
        when = local_time(entry.time)
        lines.append(f"{when}  {entry.reviewer} {action}{said}")
    return lines


def audit_csv(project: Project) -> str:
    """Every entry of the log. A deleted document's entries keep who and when, and have no text."""
    names = {document.id: document.name for document in project.documents.all()}
    parts = project.decisions.superseded().items()
    names = {part: f"{names[whole]} (half written)" for part, whole in parts if whole in names} | names
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(COLUMNS)
    for entry in project.decisions.history():
        file, page = (names.get(entry.key.document, "(deleted)"), entry.key.index + 1) if entry.key else ("", "")
        facts = entry.data if entry.kind == VALUE else {}
        cells = (
            *(entry.number, entry.time, entry.reviewer, entry.action, _what(entry), entry.kind, file, page),
            *(facts.get("field", entry.place), facts.get("seen"), facts.get("proposal"), entry.before, entry.after),
            *(entry.template, entry.template_version, entry.id, "" if entry.target == entry.id else entry.target),
        )
        writer.writerow(_inert("" if cell is None else str(cell)) for cell in cells)
    return output.getvalue()


def export_audit(project: Project, path: Path) -> None:
    # The mark tells Excel that the file is UTF-8.
    write_atomically(path, "\ufeff" + audit_csv(project))


def _what(entry: Decision) -> str:
    if entry.kind != VALUE or entry.erased:
        return entry.label
    outcome = outcome_of(entry)
    if outcome is Outcome.SETTLED:
        text = entry.after if entry.restores else entry.before
        return "confirmed" if text == entry.data["seen"] else "corrected"
    return {Outcome.UNREADABLE: "marked unreadable", Outcome.SAMPLED: "drew for a spot check"}.get(outcome, outcome)


def _quoted(text: str | None) -> str:
    return f"“{text}”" if text else "nothing"


def _inert(cell: str) -> str:
    """A spreadsheet would run text that looks like a formula. A signed number is none."""
    return f"'{cell}" if re.match(r"\s*[=+@-]|[\t\r]", cell) and not re.fullmatch(r"[+-][\d.,]+", cell) else cell
