"""Keeps the page on screen in step with the project, and the label model with the decisions."""

from PySide6.QtCore import QObject, Signal

from scanward.project import PageKey, Step
from scanward.workflows.columns import pages as columns
from scanward.workflows.labels.pages import BlockLabel, BlockLabelling, label_set
from scanward.workflows.structure import pages as structures
from scanward.workflows.structure.pages import PageStructure
from scanward.workflows.text.pages import corrected_page
from scanward_gui.context import Context
from scanward_gui.modes.structure.shown_page import ShownPage
from scanward_gui.support.repeated import Repeated

_SHAPING = (structures.KIND, columns.KIND)


class Loader(QObject):
    """Fetches the shown page's blocks and labels in the background, and retrains the labeller."""

    blocks_changed = Signal()
    labels_changed = Signal()

    def __init__(self, context: Context, labelling: BlockLabelling, shown_page: ShownPage, parent: QObject) -> None:
        super().__init__(parent)
        self._context, self._shown_page = context, shown_page
        self._labelling = labelling
        self.key: PageKey | None = None
        self._training = Repeated(context.jobs, "", lambda _job: labelling.retrain(), self._trained)
        self._trained_while_loading = False
        self.is_current = False
        """Whether the blocks shown are those of the project, and so may be edited."""

    def load(self) -> None:
        context, key = self._context, self._context.key
        self.is_current = self._trained_while_loading = False
        if key != self.key or self._shown_page.structure is None or context.page is None:
            self.key = key
            self.show(None, [])
        if key is not None and context.page is not None:
            context.jobs.run(lambda: self._fetch(key), lambda found: self._arrived(key, *found), key="structure")

    def refresh_words(self) -> None:
        """The corrector has been over the page, and mostly changes nothing."""
        shown, key = self._shown_page.structure, self.key
        page = corrected_page(self._context.project, key) if key else None
        if shown is None or page is None or page.words != shown.page.words:
            self.load()

    def show(self, structure: PageStructure | None, selected: list[int]) -> None:
        """Blocks that have not changed keep their labels on screen until the new ones come."""
        shown_page = self._shown_page
        known = {block.box: label for block, label in zip(shown_page.blocks, shown_page.labels, strict=False)}
        shown_page.structure, shown_page.selected = structure, selected
        shown_page.labels = tuple(known.get(block.box, BlockLabel()) for block in shown_page.blocks)
        self.blocks_changed.emit()

    def follow(self, step: Step) -> None:
        """The mode shows its own edits of the blocks at once, so those are loaded only after an undo or a redo."""
        reshapes = self.key in step.keys and any(decision.kind in _SHAPING for decision in step.decisions)
        if reshapes and step.action != "do":
            self.load()
        else:
            self.load_labels()
        self.retrain()

    def load_labels(self) -> None:
        key, structure, project = self.key, self._shown_page.structure, self._context.project
        if key is None or structure is None:
            return

        def done(labels: tuple[BlockLabel, ...]) -> None:
            if self._shown_page.structure is structure and self._context.project.decisions.last_number() == seen:
                self._shown_page.label_set, self._shown_page.labels = label_set(project), labels
                self.labels_changed.emit()

        seen = project.decisions.last_number()
        self._context.jobs.run(lambda: self._labelling.page_labels(key, structure), done, key="structure-labels")

    def retrain(self) -> None:
        """Decisions that come while it runs are learned in one go afterwards."""
        self._training.ask()

    def _fetch(self, key: PageKey) -> tuple[PageStructure, tuple[BlockLabel, ...]]:
        structure = structures.page_structure(self._context.project, key)
        return structure, self._labelling.page_labels(key, structure)

    def _arrived(self, key: PageKey, structure: PageStructure, labels: tuple[BlockLabel, ...]) -> None:
        if key != self.key:
            return
        shown_page = self._shown_page
        chosen = {word for index in shown_page.selected for word in shown_page.blocks[index].words}
        shown_page.selected = [
            index for index, block in enumerate(structure.blocks) if chosen.intersection(block.words)
        ]
        shown_page.structure, shown_page.labels = structure, labels
        shown_page.label_set = label_set(self._context.project)
        self.is_current = True
        self.blocks_changed.emit()
        if self._trained_while_loading:
            self.load_labels()

    def _trained(self, changed: bool) -> None:
        if changed:
            self._trained_while_loading = not self.is_current
            self.load_labels()
