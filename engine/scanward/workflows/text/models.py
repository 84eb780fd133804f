"""The text corrector in the Models dialog."""

from functools import partial

from scanward.correction.changes import WordLesson
from scanward.correction.weights import Taught
from scanward.formats.exports.value_rows import counted
from scanward.project import Decision, Project
from scanward.workflows.imported import imported
from scanward.workflows.models import Curve, Input, Lesson, Model, Report
from scanward.workflows.text.decisions import UNREADABLE, in_words, lessons_from, teaching_decisions
from scanward.workflows.text.refresh import TextCorrection
from scanward.workflows.text.sources import TextRole, add_sources, sources
from scanward.workflows.text.training import MODEL, Training, last_training

SHOWN_CONFUSIONS = 15


def models(project: Project, texts: TextCorrection) -> list[Model]:
    inputs = (
        Input("Add clean text…", partial(add_sources, project, TextRole.CLEAN)),
        Input("Add word list…", partial(add_sources, project, TextRole.WORDS)),
    )
    retrain = partial(texts.update, retrain=not project.read_only)
    return [Model("Text corrector", partial(report, project), retrain, texts.export, "text-corrector", inputs, MODEL)]


def report(project: Project) -> Report:
    training, decisions = last_training(project), teaching_decisions(project)
    taught: dict[WordLesson, list[Decision]] = {}
    for decision in decisions:
        for lesson in lessons_from(decision):
            taught.setdefault(lesson, []).append(decision)
    added = [
        Lesson(f"{role.capitalize()}: {decision.after}, {counted(decision.data.get('words', 0), 'word')}", (decision,))
        for role in TextRole
        for decision in sources(project, role)
    ]
    added += [found.lesson] if (found := imported(project, MODEL)) else []
    lessons = [Lesson(in_words(lesson), tuple(behind)) for lesson, behind in reversed(taught.items())]
    coverage = tuple((x, y) for x, y in training.coverage)
    return Report(
        _learned_from(training, len({decision.id for behind in taught.values() for decision in behind})),
        _score(training, decisions),
        Curve(coverage, "words of text", "words known") if coverage else None,
        "Commonest confusions",
        _confusions(training, Taught(taught)),
        (*added, *lessons),
    )


def _learned_from(training: Training, decisions: int) -> str:
    amounts = (
        (training.clean_words, "word", " of clean text"),
        (training.listed_words, "listed word", ""),
        (training.best_documents, "document", " that were read best" if training.best_documents > 1 else ""),
        (decisions, "decision", ""),
    )
    parts = ", ".join(counted(count, noun) + rest for count, noun, rest in amounts if count)
    sentences = [f"{parts or 'Nothing yet'}."]
    if training.denoiser:
        sentences.append("The LSTM denoiser is in use.")
    if not training.clean_words:
        sentences.append("Typed letters or reports of the same kind, added as clean text, help most.")
    return " ".join(sentences)


def _score(training: Training, decisions: list[Decision]) -> str:
    scores = []
    if training.coverage:
        scores.append(f"Knows {training.coverage[-1][1]:.0%} of words when each is left out in turn.")
    judged = {
        (one.key, one.place): one.data.get("text") == one.data["proposal"] != one.data.get("seen")
        for one in decisions
        if "proposal" in one.data and one.data.get("outcome") != UNREADABLE
    }
    if judged:
        scores.append(f"Reviewers accepted {sum(judged.values())} of {counted(len(judged), 'proposal')}.")
    return " ".join(scores)


def _confusions(training: Training, teaching: Taught) -> str:
    counts = {(right, seen): count for right, seen, count in training.confusions}
    for edit, count in teaching.tally.edits.items():
        counts[edit] = counts.get(edit, 0) + count
    commonest = sorted(counts.items(), key=lambda item: -item[1])[:SHOWN_CONFUSIONS]
    return "\n".join(f"{count:5.0f}  {_worded(right, seen)}" for (right, seen), count in commonest if round(count) > 0)


def _worded(right: str, seen: str) -> str:
    if right and seen:
        return f"{_quoted(seen)} reads as {_quoted(right)}"
    return f"{_quoted(right)} is dropped" if right else f"{_quoted(seen)} is added"


def _quoted(characters: str) -> str:
    return "a space" if characters == " " else f"“{characters}”"
