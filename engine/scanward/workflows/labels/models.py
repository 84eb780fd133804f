"""The block labeller in the list of a project's models."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

from scanward.errors import ScanwardError
from scanward.formats.exports.value_rows import counted
from scanward.formats.models.label_model import write_labeller
from scanward.labels.assessment import cross_validate, learning_curve
from scanward.labels.logic import EDGE, OTHERWISE
from scanward.labels.reasons import rules_text
from scanward.project import Project
from scanward.workflows.imported import imported
from scanward.workflows.labels.decisions import teaching_decisions
from scanward.workflows.labels.label_set import LABEL_KIND, chosen_method, rule_edits
from scanward.workflows.labels.pages import MODEL_NAME, BlockLabelling
from scanward.workflows.models import Curve, Lesson, Model, Report
from scanward.workflows.training_worker import in_worker

FOLDS = 3

_UNTRAINED = "No block has a label yet. Label a page in Structure to train this model."


def models(project: Project, labelling: BlockLabelling) -> Iterable[Model]:
    yield Model(
        "Block labels",
        lambda: _report(project, labelling),
        lambda: labelling.retrain(force=True),
        lambda folder: _export(project, labelling, folder),
        "block-labels-model",
        slot=MODEL_NAME,
    )


def _export(project: Project, labelling: BlockLabelling, folder: Path) -> None:
    labelling.retrain()
    if (model := labelling.current_model()) is None:
        raise ScanwardError(_UNTRAINED)
    known, edits = {*model.labels, EDGE, OTHERWISE}, rule_edits(project)
    write_labeller(folder, model, {rule: gain for rule, gain in edits.items() if {rule.label, rule.neighbour} <= known})


def _report(project: Project, labelling: BlockLabelling) -> Report:
    labelling.retrain()
    model, pages = labelling.current_model(), labelling.labelled_pages()
    if model is not None and (found := imported(project, MODEL_NAME)):
        learned_from = f"The {found.title} is used as it is. Forget it, and this project's labels train their own."
        return Report(learned_from, "", None, "The trees as rules", rules_text(model), (found.lesson,))
    if model is None or not pages:
        return Report(_UNTRAINED)
    blocks = sum(label is not None for page in pages for label in page.labels)
    learned_from = f"{counted(blocks, 'labelled block')} on {counted(len(pages), 'page')}"
    score, curve, details = "A score needs labels in two documents.", None, rules_text(model)
    if len({page.document for page in pages}) > 1:
        edits, method = rule_edits(project), chosen_method(project)
        assessment = in_worker(partial(cross_validate, pages, FOLDS, edits=edits))
        score = f"{1 - assessment.error(method):.1%} of blocks right in documents left out of training"
        curve = Curve(
            tuple(in_worker(partial(learning_curve, pages, method, edits))), "labelled documents", "blocks right"
        )
        details = f"{assessment.text(method)}\n\n{details}"
    return Report(learned_from, score, curve, "Each method, and the trees as rules", details, tuple(_lessons(project)))


def _lessons(project: Project) -> Iterator[Lesson]:
    for key in dict.fromkeys(one.key for one in reversed(project.decisions.in_force(LABEL_KIND)) if one.key):
        decisions = teaching_decisions(project, key)
        if decisions and (document := project.documents.get(key.document)):
            reviewers = ", ".join(sorted({decision.reviewer for decision in decisions}))
            yield Lesson(f"{document.name}, page {key.index + 1} ({reviewers})", tuple(decisions))
