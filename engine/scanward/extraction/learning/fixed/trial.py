"""Trying a draft on its examples as they would be extracted: by the sample where they fit it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from scanward.extraction.by_sample import BySample, sections_by_sample
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.learning.examples import TypedRecord
from scanward.extraction.learning.learn import Learned, evaluated, is_as_typed
from scanward.extraction.sections import PageExtraction
from scanward.extraction.values import Status, Value
from scanward.ocr.geometry.deskew import upright
from scanward.ocr.image import Image
from scanward.ocr.rereading import Rereader
from scanward.odl.tree import Template
from scanward.page import Page, Pose

ASKED = 0.6
"""What a right value counts for where it would be asked about. A wrong one that would not be counts against."""


@dataclass(frozen=True, slots=True)
class Trial:
    """Extracts the examples with drafts of a template, each once. `image_of` gives an example's picture, if any."""

    examples: Sequence[TypedRecord]
    image_of: Callable[[Page], Image | None]
    reader: str = "auto"
    language: str = "en"
    _done: dict[tuple[Template, int], PageExtraction] = field(default_factory=dict)

    def evaluated(self, template: Template, notes: Sequence[str]) -> Learned:
        return evaluated(template, self.examples, notes, self._extraction)

    def values(self, template: Template) -> list[tuple[dict[str, Value], Mapping[str, str]]]:
        """For each example, those found and those typed, by path."""
        sections = (
            [each for page in pages for each in self._extraction(template, page).sections] for pages, _ in self.examples
        )
        found = ({value.field: value for each in own for value in each.values} for own in sections)
        return [(values, typed) for values, (_, typed) in zip(found, self.examples, strict=True)]

    def merit(self, template: Template, paths: Sequence[str]) -> float:
        """Of some fields, from -1 to 1."""
        merits = []
        for found, typed in self.values(template):
            for path in (path for path in paths if typed.get(path, "").strip()):
                merits.append(_merit(found.get(path), typed[path]))
        return sum(merits) / max(len(merits), 1)

    def _extraction(self, template: Template, page: Page) -> PageExtraction:
        if (template, id(page)) not in self._done:
            self._done[template, id(page)] = self._extracted(template, page)
        return self._done[template, id(page)]

    def _extracted(self, template: Template, page: Page) -> PageExtraction:
        samples = BySample([template], lambda: self.image_of(page), reader=self.reader, language=self.language)
        found = samples.preferred({}, page, lambda: match_page([template], page))
        if found is None:
            image = self.image_of(page)
            rereader = None if image is None else Rereader(lambda: upright(image, page.pose), language=self.language)
            return sections_of(match_page([template], page), rereader)
        return sections_by_sample(found, samples.rereader(found), Pose())


def _merit(value: Value | None, typed: str) -> float:
    if value is None:
        return 0.0
    is_trusted = value.status is Status.OK
    if is_as_typed(value.text, typed):
        return 1.0 if is_trusted else ASKED
    return -1.0 if is_trusted else 0.0
