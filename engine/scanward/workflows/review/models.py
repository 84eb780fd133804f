"""The templates' correction models, as the Models dialog lists them."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from scanward.correction.confusions import Confusions, replacements
from scanward.formats.atomic import write_atomically
from scanward.formats.exports.value_rows import counted
from scanward.project import Decision, Project
from scanward.project.storage.folder import safe_name
from scanward.workflows.models import Curve, Lesson, Model, Report
from scanward.workflows.review.overlay import edit_name
from scanward.workflows.review.questions import VALUE
from scanward.workflows.review.teaching import Teaching, teach, teachings
from scanward.workflows.review.values import Values, values_of

FOLDS, CURVE_POINTS, MOST_EXAMPLES, SHOWN = 5, 8, 1000, 15


def models(project: Project) -> Iterator[Model]:
    values = values_of(project)
    for name in values.templates():
        report, export = partial(_report, values, name), partial(_export, values, name)
        yield Model(f"Corrections: {name}", report, values.rebuild, export, safe_name(f"{name}-corrections.json"))


def _export(values: Values, template: str, path: Path) -> None:
    write_atomically(path, values.confusions().get(template, Confusions()).to_json())


def _report(values: Values, template: str) -> Report:
    taught = _taught(values, template)
    curve = learning_curve([teaching for teaching, _ in taught])
    score = "Not known yet: it takes two corrections to test one against the other."
    if curve:
        score = f"{curve.points[-1][1]:.0%} of corrections are foreseen from the others (cross-validated)."
    rows = [
        f"{edit_name((each.seen, each.right)):<16}{each.probability:>10.0%}{each.decisions:>12}"
        for each in values.confusions().get(template, Confusions()).commonest(SHOWN)
    ]
    details = "\n".join([f"{'read → right':<16}{'likelihood':>10}{'decisions':>12}", *rows]) if rows else "None yet."
    decisions, pages = len({decision.id for _, decision in taught}), values.seeded_pages(template)
    learned_from = f"{counted(decisions, 'decision')}, and the reader's second guesses on {counted(pages, 'page')}."
    return Report(learned_from, score, curve, "Commonest confusions", details, _lessons(values.project, taught))


def _taught(values: Values, template: str) -> list[tuple[Teaching, Decision]]:
    log = values.project.decisions
    matched = {key: page.template for key, page in values.pages()}
    return [
        (teaching, decision)
        for decision in log.teaching(log.in_force(VALUE))
        if decision.key and (matched.get(decision.key) or decision.template) == template
        for teaching in teachings(decision, template)
    ]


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
    if corrections < 2:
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
