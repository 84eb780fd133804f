"""Block labels in a project: what people decided, what the model proposes, and retraining it from the log."""

import hashlib
import shutil
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.atomic import write_atomically
from scanward.formats.models.label_model import read_edited_labeller, read_labeller, write_labeller
from scanward.labels.features import Description, describe
from scanward.labels.labeller import LabelledPage, Labeller, Method, train
from scanward.labels.logic import Gains
from scanward.labels.reasons import reasons, rules_text
from scanward.project import PageKey, Project
from scanward.project.types import FORGOTTEN
from scanward.workflows.columns import pages as columns
from scanward.workflows.imported import imported
from scanward.workflows.labels.decisions import decide_labels, decided_labels, teaching_decisions, teaching_labels
from scanward.workflows.labels.label_set import LABEL_KIND, chosen_method, label_set, rule_edits
from scanward.workflows.structure import pages as structures
from scanward.workflows.structure.layout import with_regions
from scanward.workflows.structure.pages import PageStructure
from scanward.workflows.training_worker import in_worker

__all__ = ["BlockLabel", "BlockLabelling", "decide_labels", "label_set"]

MODEL_NAME = "block-labels"
LEAST_CONFIDENCE = 0.5
"""A label that is more likely wrong than right is not proposed, unless a person's logical rule favours it."""
_STAMP = "learned-from.txt"


@dataclass(frozen=True, slots=True)
class BlockLabel:
    """A block's label, as a person decided it or the model proposes it.

    `label` is "" for a picture, and where the model has nothing to propose. `reason` is plain text.
    """

    label: str = ""
    confidence: float = 0.0
    decided: bool = False
    reason: str = ""


class BlockLabelling:
    """A project's block labeller: it proposes labels, and is retrained from the log.

    It keeps the model and the described pages, which are dear to make, each with the stamp of what it was made from.
    Make one for each open project. It is safe on any thread.
    """

    def __init__(self, project: Project) -> None:
        self._project = project
        self._model: tuple[str | None, Labeller] | None = None
        self._pages: dict[PageKey, tuple[str, LabelledPage]] = {}
        self._training = threading.Lock()
        self._files = threading.Lock()

    def page_labels(self, key: PageKey, structure: PageStructure) -> tuple[BlockLabel, ...]:
        """One for each block."""
        decided, model = decided_labels(self._project, key, structure), self.current_model()
        labels = {index: BlockLabel(label, 1.0, decided=True) for index, label in decided.items()}
        if model is not None and (template := _unlabelled_form(self._project, key)):
            unknown = BlockLabel(reason=f"Nothing is proposed on “{template}” forms until you have labelled one.")
            return tuple(labels.get(index, unknown) for index in range(len(structure.blocks)))
        if model is not None:
            edits, known = rule_edits(self._project), label_set(self._project)
            model, favoured = model.with_gains(edits), {rule.label for rule, gain in edits.items() if gain > 0}
            indexes, blocks = _described(key, structure)
            method = self._method(model)
            given = {at: decided[index] for at, index in enumerate(indexes) if index in decided}
            proposals, why = model.propose(blocks, method, given), reasons(model, blocks, method, given)
            for index, proposal, reason in zip(indexes, proposals, why, strict=True):
                if index in decided:
                    other = f"The model would choose {proposal.label} ({proposal.confidence:.0%})."
                    labels[index] = replace(labels[index], reason=reason if proposal.label == decided[index] else other)
                elif proposal.confidence < LEAST_CONFIDENCE and proposal.label in {*known} - favoured:
                    guess = f"The model is unsure; its best guess is {proposal.label} ({proposal.confidence:.0%})."
                    labels[index] = BlockLabel(reason=guess)
                elif proposal.label in known:
                    labels[index] = BlockLabel(proposal.label, proposal.confidence, reason=reason)
        return tuple(labels.get(index, BlockLabel()) for index in range(len(structure.blocks)))

    def _method(self, model: Labeller) -> Method:
        """A model of an earlier release serves by its own default until it is trained again."""
        method = chosen_method(self._project)
        return method if method in model.methods else model.methods[0]

    def current_model(self) -> Labeller | None:
        """As last trained, with the rules as learned. A damaged one counts as none: the log can rebuild it."""
        if found := imported(self._project, MODEL_NAME):
            return _imported_labeller(found.folder)
        folder = self._project.model_path(MODEL_NAME)
        with self._files:
            stamp = _stored_stamp(folder)
            if self._model is None or (self._model[0] != stamp and not self._project.read_only):
                try:
                    self._model = stamp, read_labeller(folder)
                except FileError:
                    self._model = None
            return self._model[1] if self._model else None

    def learned_rules(self) -> tuple[Gains, str]:
        """The logical rules as learned, and the chosen method's rules in words."""
        model = self.current_model()
        return (model.gains, rules_text(model, self._method(model))) if model else ({}, "")

    def retrain(self, force: bool = False) -> bool:
        """Rebuilds the model from the decisions in force. False if it was made from just these."""
        if imported(self._project, MODEL_NAME):  # Trees cannot go on learning, so that one serves as it is.
            return False
        folder = self._project.model_path(MODEL_NAME)
        with self._training:
            stamp, had_model = _stamp(self._project), self.current_model() is not None
            if not force and self._model and self._model[0] == stamp and self._model[1].points:
                return False
            pages = self.labelled_pages()
            model = in_worker(partial(train, pages)) if pages else None
            with self._files:
                # A document deleted meanwhile must leave none of its words in the model.
                if not all(self._project.documents.get(page.document) for page in pages):
                    return False
                self._model = (stamp, model) if model else None
                if not self._project.read_only:
                    _store(folder, model, stamp)
            return had_model or model is not None

    def labelled_pages(self) -> list[LabelledPage]:
        pages = {}
        for key in self._project.decisions.decided_pages(LABEL_KIND):
            stamp = _page_stamp(self._project, key)
            if (known := self._pages.get(key)) is None or known[0] != stamp:
                structure = structures.page_structure(self._project, key)
                decided, (indexes, blocks) = teaching_labels(self._project, key, structure), _described(key, structure)
                known = stamp, LabelledPage(blocks, [decided.get(index) for index in indexes], key.document)
            pages[key] = known
        self._pages = pages
        return [page for _, page in pages.values() if any(page.labels)]


@lru_cache(maxsize=1)
def _imported_labeller(folder: Path) -> Labeller:
    return read_edited_labeller(folder)


def page_to_label(project: Project) -> PageKey | None:
    """The first page with words that nobody has labelled, and that is no form."""
    labelled = {decision.key for decision in project.decisions.in_force(LABEL_KIND)}
    passed = labelled | project.proposals.form_pages()
    waiting = (key for key in project.pages.keys(only_read=True) if key not in passed)
    return next((key for key in waiting if project.pages.text(key).strip()), None)


def _unlabelled_form(project: Project, key: PageKey) -> str:
    """The template of a form whose like the model has never seen. It would take its short lines for a letterhead."""
    template = project.proposals.template_of(key)
    labelled = project.decisions.decided_pages(LABEL_KIND) if template else ()
    alike = (other for other in labelled if project.proposals.template_of(other) == template)
    return "" if any(teaching_decisions(project, other) for other in alike) else template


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
