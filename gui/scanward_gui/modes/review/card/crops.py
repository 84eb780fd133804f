"""The ink of a question, cut from its page with its label and its unit."""

from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QImage

from scanward.errors import FileError
from scanward.ocr.image import Image, crop
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.project.records.cells import cell_path
from scanward.project.records.questions import Question
from scanward.project.types import VALUE
from scanward.workflows.projects.images import PageImages
from scanward.workflows.review.surroundings import Stretch, surroundings
from scanward.workflows.review.value_answers import value_at
from scanward_gui import theme
from scanward_gui.canvas import to_qimage
from scanward_gui.context import Context
from scanward_gui.modes.review.card.options_picture import question_picture

KEPT = 120
# In heights of the print: what is cut beyond all that must be seen, to fill the card; and how far off the cause of a
# doubt is still shown.
SPARE_ACROSS, SPARE_DOWN, CAUSE_ACROSS = 7, 2.5, 12
NOWHERE = Box(0, 0, 0, 0)
MID_GREY = 128


class CropKey(NamedTuple):
    """All that a crop depends on."""

    key: PageKey
    ink: Box | None
    cause: Box | None
    name: str
    in_table: bool
    place: str


@dataclass(frozen=True, slots=True)
class Crop:
    """A piece of the scan; with no image, `note` says why. All places are within the image.

    `mark` is the value's box, `cause` the ink that raised the doubt, and `span` runs from the label to the unit.
    At each of the `folds`, a stretch of the line is left out. `line` is the height of the print.
    """

    image: QImage | None = None
    mark: Box = NOWHERE
    note: str = ""
    cause: Box | None = None
    span: Stretch = (0, 0)
    folds: tuple[float, ...] = ()
    line: float = 1.0
    options: tuple[Box, ...] = ()
    """Those of a question that is answered by a mark. Its image is shown whole."""
    is_dark: bool = False
    """As a picture of a screen is."""

    def colour(self, tone: str) -> QColor:
        """One that shows on the image."""
        return theme.light_colour(tone) if self.is_dark else theme.colour(tone, on_paper=True)


class Crops(QObject):
    """Cuts crops in the background, and keeps the latest."""

    ready = Signal()

    def __init__(self, context: Context, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._cut = partial(_cut, context.project, PageImages(context.project))
        self._kept: OrderedDict[CropKey, Crop] = OrderedDict()
        self._asked: set[CropKey] = set()
        context.page_changed.connect(self._forget)

    def get(self, question: Question) -> Crop | None:
        """None until `ready`."""
        self.fetch([question])
        return self._kept.get(_key_of(question))

    def fetch(self, questions: Iterable[Question]) -> None:
        for wanted in map(_key_of, questions):
            if wanted not in self._kept and wanted not in self._asked:
                self._asked.add(wanted)
                self._context.jobs.run(partial(self._cut, wanted), partial(self._keep, wanted))

    def _keep(self, wanted: CropKey, cut: Crop) -> None:
        self._asked.discard(wanted)
        self._kept[wanted] = cut
        while len(self._kept) > KEPT:
            self._kept.popitem(last=False)
        self.ready.emit()

    def _forget(self, key: PageKey) -> None:
        for wanted in [wanted for wanted in self._kept if wanted.key == key]:
            del self._kept[wanted]
        self.ready.emit()


def _key_of(question: Question) -> CropKey:
    in_table = cell_path(question.field) is not None
    name = question.title.rpartition(": ")[0] if in_table else question.field
    place = question.place if question.source == VALUE else ""
    return CropKey(question.key, question.ink, question.mark, name, in_table, place)


def _cut(project: Project, images: PageImages, wanted: CropKey) -> Crop:
    key, box = wanted.key, wanted.ink
    if box is None:
        return Crop(note="It has no place of its own on the page.")
    try:
        image = images.get(key)
    except FileError as error:
        return Crop(note=f"The scan cannot be shown: {error.cause}")
    if image is None:
        return Crop(note="This document has no scan.")
    found = value_at(project, key, wanted.place) if wanted.place else None
    if found and (marked := found[1].value.options):
        picture, options = question_picture(image, box, [each.box for each in marked])
        return Crop(picture, Box.around(options), options=options)
    return _cut_line(image, project.pages.page(key), box, wanted)


def _cut_line(image: Image, page: Page | None, box: Box, wanted: CropKey) -> Crop:
    """The stretches of the value's line that matter, side by side."""
    near = box.padded(CAUSE_ACROSS * box.height, box.height)
    cause = wanted.cause if wanted.cause and wanted.cause.shared_area(near) else None
    inked = Box.around([box, cause or box])
    on_line = Box(inked.x0, box.y0, inked.x1, box.y1)
    line, stretches = surroundings(page, on_line, wanted.name, in_table=wanted.in_table)
    edges = [max(round(edge), 0) for stretch in stretches for edge in stretch]
    first, last = edges[0], edges[-1]
    edges[0], edges[-1] = max(round(first - SPARE_ACROSS * line), 0), round(last + SPARE_ACROSS * line)
    top, bottom = max(round(inked.y0 - SPARE_DOWN * line), 0), inked.y1 + SPARE_DOWN * line
    starts = edges[::2]
    pieces = [crop(image, Box(left, top, right, bottom)) for left, right in zip(starts, edges[1::2], strict=True)]
    offsets = np.cumsum([0, *(piece.shape[1] for piece in pieces)]).tolist()
    own = max((number for number, start in enumerate(starts) if start <= inked.cx), default=0)
    shift = offsets[own] - starts[own], -top
    span = first - starts[0], min(offsets[-2] + last - starts[-1], offsets[-1])
    cause = cause.moved(*shift) if cause else None
    joined, folds = np.hstack(pieces), tuple(offsets[1:-1])
    is_dark = bool(joined.size and joined.mean() < MID_GREY)
    return Crop(to_qimage(joined), box.moved(*shift), "", cause, span, folds, line, is_dark=is_dark)
