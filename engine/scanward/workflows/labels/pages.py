"""Block labels in a project: what people decided, what the model proposes, and retraining it from the log."""

import hashlib
import shutil
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from scanward.errors import FileError
from scanward.formats.atomic import write_atomically
from scanward.formats.models.label_model import read_labeller, write_labeller
from scanward.labels.features import Description, describe
from scanward.labels.labeller import LabelledPage, Labeller, train
from scanward.labels.logic import Gains
from scanward.labels.reasons import reasons, rules_text
from scanward.project import PageKey, Project
from scanward.project.types import FORGOTTEN
from scanward.workflows.columns import pages as columns
from scanward.workflows.forms import template_of
from scanward.workflows.labels.decisions import decide_labels, decided_labels, teaching_decisions, teaching_labels
from scanward.workflows.labels.label_set import LABEL_KIND, label_set, rule_edits
from scanward.workflows.structure import pages as structures
from scanward.workflows.structure.layout import with_regions
from scanward.workflows.structure.pages import PageStructure
from scanward.workflows.training_worker import apart

__all__ = ["BlockLabel", "current_model", "decide_labels", "label_set", "labelled_pages", "page_labels", "retrain"]

MODEL_NAME = "block-labels"
LEAST_CONFIDENCE = 0.5
"""A label that is more likely wrong than right is not proposed, unless a person's logical rule favours it."""
_STAMP = "learned-from.txt"


@dataclass(frozen=True, slots=True)
class BlockLabel:
    """`label` is "" for a picture, and where the model has nothing to propose. `reason` is plain text."""

    label: str = ""
    confidence: float = 0.0
    decided: bool = False
    reason: str = ""


@dataclass
class _Memory:
    """A model and pages that are dear to load or describe, each with the stamp of what it was made from."""

    model: tuple[str | None, Labeller] | None = None
    pages: dict[PageKey, tuple[str, LabelledPage]] = field(default_factory=dict)
    training: threading.Lock = field(default_factory=threading.Lock)
    files: threading.Lock = field(default_factory=threading.Lock)


_memories: WeakKeyDictionary[Project, _Memory] = WeakKeyDictionary()


def page_labels(project: Project, key: PageKey, structure: PageStructure) -> tuple[BlockLabel, ...]:
    """One for each block."""
    decided, model = decided_labels(project, key, structure), current_model(project)
    labels = {index: BlockLabel(label, 1.0, decided=True) for index, label in decided.items()}
    if model is not None and (template := _unlabelled_form(project, key)):
        unknown = BlockLabel(reason=f"Nothing is proposed on “{template}” forms until you have labelled one.")
        return tuple(labels.get(index, unknown) for index in range(len(structure.blocks)))
    if model is not None:
        edits, known = rule_edits(project), label_set(project)
        model, favoured = model.with_gains(edits), {rule.label for rule, gain in edits.items() if gain > 0}
        indexes, blocks = _described(key, structure)
        proposals = model.propose(blocks, decided={at: decided[i] for at, i in enumerate(indexes) if i in decided})
        names = [decided.get(index, proposal.label) for index, proposal in zip(indexes, proposals, strict=True)]
        for index, proposal, reason in zip(indexes, proposals, reasons(model, blocks, names), strict=True):
            if index in decided:
                labels[index] = replace(labels[index], reason=reason)
            elif proposal.confidence < LEAST_CONFIDENCE and proposal.label in {*known} - favoured:
                guess = f"The model is unsure; its best guess is {proposal.label} ({proposal.confidence:.0%})."
                labels[index] = BlockLabel(reason=guess)
            elif proposal.label in known:
                labels[index] = BlockLabel(proposal.label, proposal.confidence, reason=reason)
    return tuple(labels.get(index, BlockLabel()) for index in range(len(structure.blocks)))


def page_to_label(project: Project) -> PageKey | None:
    """The first page with words that nobody has labelled, and that is no form."""
    labelled = {decision.key for decision in project.decisions.in_force(LABEL_KIND)}
    waiting = (key for key in project.pages.keys(only_read=True) if key not in labelled)
    return next((key for key in waiting if not template_of(project, key) and project.pages.text(key).strip()), None)


def _unlabelled_form(project: Project, key: PageKey) -> str:
    """The template of a form whose like the model has never seen. It would take its short lines for a letterhead."""
    template = template_of(project, key)
    labelled = project.decisions.decided_pages(LABEL_KIND) if template else ()
    alike = (other for other in labelled if template_of(project, other) == template)
    return "" if any(teaching_decisions(project, other) for other in alike) else template


def current_model(project: Project) -> Labeller | None:
    """As last trained, with the rules as learned. A damaged one counts as none: the log can rebuild it."""
    folder, memory = project.model_path(MODEL_NAME), _memory(project)
    with memory.files:
        stamp = _stored_stamp(folder)
        if memory.model is None or (memory.model[0] != stamp and not project.read_only):
            try:
                memory.model = stamp, read_labeller(folder)
            except FileError:
                memory.model = None
        return memory.model[1] if memory.model else None


def learned_rules(project: Project) -> tuple[Gains, str]:
    """The logical rules as learned, and the trees in words."""
    model = current_model(project)
    return (model.gains, rules_text(model)) if model else ({}, "")


def retrain(project: Project, force: bool = False) -> bool:
    """Rebuilds the model from the decisions in force. False if it was made from just these."""
    memory, folder = _memory(project), project.model_path(MODEL_NAME)
    with memory.training:
        stamp, had_model = _stamp(project), current_model(project) is not None
        if not force and memory.model and memory.model[0] == stamp:
            return False
        pages = labelled_pages(project)
        model = apart(partial(train, pages)) if pages else None
        with memory.files:
            # A document deleted meanwhile must leave none of its words in the model.
            if not all(project.documents.get(page.document) for page in pages):
                return False
            memory.model = (stamp, model) if model else None
            if not project.read_only:
                _store(folder, model, stamp)
        return had_model or model is not None


def labelled_pages(project: Project) -> list[LabelledPage]:
    memory, pages = _memory(project), {}
    for key in project.decisions.decided_pages(LABEL_KIND):
        stamp = _page_stamp(project, key)
        if (known := memory.pages.get(key)) is None or known[0] != stamp:
            structure = structures.page_structure(project, key)
            decided, (indexes, blocks) = teaching_labels(project, key, structure), _described(key, structure)
            known = stamp, LabelledPage(blocks, [decided.get(index) for index in indexes], key.document)
        pages[key] = known
    memory.pages = pages
    return [page for _, page in pages.values() if any(page.labels)]


def _memory(project: Project) -> _Memory:
    return _memories.setdefault(project, _Memory())


def _described(key: PageKey, structure: PageStructure) -> tuple[list[int], Sequence[Description]]:
    """The indexes of the blocks that have words, and their features."""
    page = replace(with_regions(structure.page, structure.blocks), number=structure.page.number or key.index + 1)
    return [index for index, region in enumerate(page.regions) if region.kind == "text"], describe(page)


def _page_stamp(project: Project, key: PageKey) -> str:
    kinds = (LABEL_KIND, FORGOTTEN, structures.KIND, columns.KIND)
    decisions = [decision.id for kind in kinds for decision in project.decisions.in_force(kind, key)]
    return repr((project.pages.info(key).revision, sorted(label_set(project)), decisions))


def _stamp(project: Project) -> str:
    stamps = [_page_stamp(project, key) for key in project.decisions.decided_pages(LABEL_KIND)]
    return hashlib.sha256("".join(stamps).encode()).hexdigest()


def _stored_stamp(folder: Path) -> str | None:
    """None without a model; "" for one that came from elsewhere, as the demo's does."""
    try:
        return (folder / _STAMP).read_text("ascii", "replace")
    except OSError:
        return "" if folder.exists() else None


def _store(folder: Path, model: Labeller | None, stamp: str) -> None:
    if model is None:
        shutil.rmtree(folder, ignore_errors=True)
    else:
        write_labeller(folder, model)
        write_atomically(folder / _STAMP, stamp)
