"""Each template's correction model and what it has learned to trust, as the Models dialog lists them."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from scanward.correction.confusions import Confusions, edit_name, replacements
from scanward.formats.atomic import write_atomically
from scanward.formats.exports.value_rows import counted
from scanward.project import Decision, Project
from scanward.project.records.lessons import Teaching, teachings
from scanward.project.storage.folder import safe_name
from scanward.workflows.models import Curve, Lesson, Model, Report
from scanward.workflows.pipeline.teacher import Teacher, teach
from scanward.workflows.review.lessons.trust_report import decisions_teaching, export_trust, trust_report

FOLDS, CURVE_POINTS, MOST_EXAMPLES, SHOWN = 5, 8, 1000, 15
LEAST_CORRECTIONS = 2
"""One to learn from, and one to test on."""


def models(project: Project) -> Iterator[Model]:
    for name in project.records.templates().usable:
        report, export = partial(_report, project, name), partial(_export, project, name)
        # It is taught afresh from the log whenever it is used, so there is nothing more to retrain.
        retrain = partial(_confusions, project, name)
        yield Model(f"Corrections: {name}", report, retrain, export, safe_name(f"{name}-corrections.json"))
        trust, export_it = partial(trust_report, project, name), partial(export_trust, project, name)
        yield Model(f"Trust: {name}", trust, lambda: None, export_it, safe_name(f"{name}-trust.json"))


def _confusions(project: Project, template: str) -> Confusions:
    return Teacher(project).confusions()[0].get(template, Confusions())


def _export(project: Project, template: str, path: Path) -> None:
    write_atomically(path, _confusions(project, template).to_json())


def _report(project: Project, template: str) -> Report:
    taught = _taught(project, template)
    curve = learning_curve([teaching for teaching, _ in taught])
    score = "Not known yet: it takes two corrections to test one against the other."
    if curve:
        score = f"{curve.points[-1][1]:.0%} of corrections are foreseen from the others (cross-validated)."
    rows = [
        f"{edit_name((each.seen, each.right)):<16}{each.probability:>10.0%}{each.decisions:>12}"
        for each in _confusions(project, template).commonest(SHOWN)
    ]
    details = "\n".join([f"{'read → right':<16}{'likelihood':>10}{'decisions':>12}", *rows]) if rows else "None yet."
    decisions = len({decision.id for _, decision in taught})
    learned_from = f"{counted(decisions, 'decision')}, and the reader's second guesses on the page in hand."
    return Report(learned_from, score, curve, "Commonest confusions", details, _lessons(project, taught))


def _taught(project: Project, template: str) -> list[tuple[Teaching, Decision]]:
    decisions = decisions_teaching(project, template)
    return [(teaching, decision) for decision in decisions for teaching in teachings(decision, template)]


def _lessons(project: Project, taught: Sequence[tuple[Teaching, Decision]]) -> tuple[Lesson, ...]:
    """First each replacement with all the decisions that taught it, then the decisions one by one, newest first."""
    names = {document.id: document.name for document in project.documents.all()}
    by_edit, single = defaultdict(list), []
    for teaching, decision in reversed(taught):
        said = "confirmed" if teaching.seen == teaching.text else "accepted" if teaching.accepted else "rejected"
        text = teaching.seen if teaching.seen == teaching.text else f"{teaching.seen} → {teaching.text}"
        where = f"{decision.data['field']}, {names.get(decision.key.document, '')}" if decision.key else ""
        single.append(Lesson(f"{text} {said} by {decision.reviewer} ({where})", (decision,)))
        for edit in set(replacements(teaching.seen, teaching.text)):
            by_edit[f"{edit_name(edit)} {said}"].append(decision)
    shared = [Lesson(f"{text}: all {len(each)} times", tuple(each)) for text, each in by_edit.items() if len(each) > 1]
    return (*shared, *single)


def learning_curve(taught: Sequence[Teaching]) -> Curve | None:
    """The share of held-out corrections for which the model ranks every needed replacement first."""
    examples = list(taught[-MOST_EXAMPLES:])
    random.Random(0).shuffle(examples)
    examples.sort(key=lambda each: not _is_correction(each))  # So that every fold gets its share of corrections.
    corrections = sum(map(_is_correction, examples))
    if corrections < LEAST_CORRECTIONS:
        return None
    folds = min(FOLDS, corrections)
    most = len(examples) - len(examples) // folds
    sizes = sorted({round(most * (step / CURVE_POINTS) ** 2) for step in range(CURVE_POINTS + 1)})
    foreseen = dict.fromkeys(sizes, 0)
    for fold in range(folds):
        training = [each for number, each in enumerate(examples) if number % folds != fold]
        random.Random(fold).shuffle(training)
        model = Confusions()
        for start, size in zip([0, *sizes], sizes, strict=False):
            for teaching in training[start:size]:
                teach(model, teaching)
            foreseen[size] += sum(_foresees(model, each) for each in examples[fold:corrections:folds])
    points = tuple((float(size), count / corrections) for size, count in foreseen.items())
    return Curve(points, "decisions learned from", "corrections foreseen")


def _is_correction(teaching: Teaching) -> bool:
    return teaching.accepted and bool(replacements(teaching.seen, teaching.text))


def _foresees(model: Confusions, correction: Teaching) -> bool:
    needed = replacements(correction.seen, correction.text)
    return all([each.right for each in model.strategy(old)[:1]] == [new] for old, new in needed)
