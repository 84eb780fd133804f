"""Extraction where a page fits a template's sample: only the places of the values are read."""

import hashlib
from collections.abc import Callable, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scanward.correction.confusions import Confusions
from scanward.extraction.appraisal import values_of
from scanward.extraction.checks.rules import always_asked
from scanward.extraction.extractor import PageMatch, match_registered, sections_of
from scanward.extraction.matching.exact_places import lost_labels
from scanward.extraction.matching.matcher import Match
from scanward.extraction.samples.choice import FittedPage, fitted_pages, pages_with_samples
from scanward.extraction.samples.fitting import shows_it_again
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.extraction.samples.placed_words import PlacedWords, as_text, from_text
from scanward.extraction.samples.places import where_things_stand
from scanward.extraction.samples.poses import pose_of
from scanward.extraction.samples.registered import PlacesRead, RegisteredPage
from scanward.extraction.sections import Kept, PageExtraction, Section
from scanward.extraction.teaching.experience import Experience
from scanward.extraction.teaching.places import with_taught_places
from scanward.extraction.values import Value
from scanward.ocr.geometry.deskew import carried_box
from scanward.ocr.image import Image
from scanward.ocr.reading import READERS, get_reader
from scanward.ocr.rereading import MISSING, Rereader, UncheckedError
from scanward.odl.fields import always_reviewed
from scanward.odl.tree import Template
from scanward.page import Box, Page, Pose, Word

# Of the best sample's share: another that fits this well is told from it by their labels.
CLOSE_FIT = 0.6
# In heights of a line: print this near the edge of what was searched may go on beyond it.
AT_THE_EDGE = 0.4


@dataclass(frozen=True, slots=True)
class SampleMatch:
    """A template laid on the words in its places. Its boxes are those of the registered page."""

    words: PlacedWords
    found: PageMatch

    @property
    def match(self) -> Match:
        return self.found.fits[0].match

    @property
    def is_in_question(self) -> bool:
        """Whether the whole page may well give more: a label is elsewhere, or a rough zone was not enough."""
        lost = any(not claim.item.optional for claim in lost_labels(self.match.claims))
        rough = [claim for claim in self.match.claims if claim.is_value and claim.item.name and not claim.item.at]
        lacking = any(claim.doubt or not (claim.span or claim.excused) for claim in rough)
        cells = (
            cell for claim in rough if claim.span for cell in claim.span.row.cells() if cell.mask & claim.span.mask
        )
        return lost or lacking or not self.found.best or not all(self._was_searched_round(cell.box) for cell in cells)

    def beats(self, by_labels: PageMatch) -> bool:
        """Only exact places can: a rough zone is no better read than it is with the whole page."""
        if not self.found.best or not any(claim.is_value and claim.item.at for claim in self.match.claims):
            return False
        return by_labels.best is None or by_labels.best.merit < self.found.best.merit

    def _was_searched_round(self, box: Box) -> bool:
        page, margin = self.words.page, AT_THE_EDGE * self.found.text.line
        reach = box.padded(2 * margin, margin)
        on_paper = reach.shared_area(Box(0, 0, page.width, page.height))
        return any(block.shared_area(reach) >= on_paper - 1 for block in self.words.on_sample.searched)


class BySample:
    """Tries the samples of some templates on one page.

    `load` gives the file's image, which may lie any way up. It is called only for what `cache` does not hold.
    """

    def __init__(
        self,
        templates: Sequence[Template],
        load: Callable[[], Image | None],
        cache: MutableMapping[str, str] | None = None,
        kept: Kept | None = None,
        reader: str = "auto",
        language: str = "en",
    ) -> None:
        self._templates = {each.name: each for each in templates}
        self._pages = list(pages_with_samples(templates, kept))
        self._load, self._cache, self._kept = load, {} if cache is None else cache, kept
        self._reader, self._language = reader, language
        self._read: dict[tuple[str, int], PlacesRead] = {}

    @property
    def are_there(self) -> bool:
        """Whether there is any sample to try."""
        return bool(self._pages)

    @cached_property
    def picture(self) -> RegistrationImage | None:
        image = self._load() if self._pages else None
        return None if image is None else RegistrationImage(image)

    @cached_property
    def fitted(self) -> list[FittedPage]:
        """Best first."""
        return fitted_pages(self._pages, self.picture) if self.picture else []

    def match(self, confusions: Mapping[str, Confusions], whole: Page | None = None) -> SampleMatch | None:
        """None where labels must decide: no sample fits, two do, fields may stand anywhere, or an edit would be lost.

        `whole` is the page as it was read before, of which only the words that people corrected are used.
        """
        matches = []
        for read in self._placed_words():
            words = read.corrected_by(_typed_by_hand(whole), whole.pose) if whole else read
            if words is None:
                return None
            template = self._templates[words.template]
            found = match_registered(template, words.number, words.page, words.on_sample, confusions, self._kept)
            matches.append(SampleMatch(words, found))
        sound = [each for each in matches if not lost_labels(each.match.claims)]
        return sound[0] if len(sound) == 1 else matches[0] if len(matches) == 1 else None

    def preferred(
        self, confusions: Mapping[str, Confusions], page: Page, by_labels: Callable[[], PageMatch]
    ) -> SampleMatch | None:
        """For a page that was read whole. A file's own words beat any reading, so long as labels place every value."""
        if page.plain or not self.are_there:
            return None
        if page.reader not in READERS and _is_placed_by_labels(by_labels()):
            return None
        found = self.match(confusions, page)
        return found if found and (not found.is_in_question or found.beats(by_labels())) else None

    def rereader(self, match: SampleMatch) -> Rereader:
        """Its answers are kept apart from those about the upright page, whose boxes lie on other ink."""
        words = match.words

        def read() -> PlacesRead:
            same = (each for each in self.fitted if (each.name, each.page.number) == (words.template, words.number))
            if (fitted := next(same, None)) is None:
                raise UncheckedError(MISSING)
            return self._places_read(fitted)

        scope = f"{self._digest} {words.template} {words.number}"
        return Rereader(
            lambda: read().image, self._cache, language=self._language, clean=lambda _: read().cleaned, scope=scope
        )

    def _placed_words(self) -> list[PlacedWords]:
        key = f"places {self._digest}"
        if key not in self._cache:
            if self.picture is None:
                return []
            self._cache[key] = as_text([self._words_in(each) for each in self._candidates()])
        return from_text(self._cache[key])

    def _candidates(self) -> list[FittedPage]:
        close = [each for each in self.fitted if each.fit.share >= CLOSE_FIT * self.fitted[0].fit.share]
        if not close or self.picture is None or not all(each.places.complete for each in close):
            return []
        return [] if shows_it_again(close[0].fit, self.picture) else close

    def _places_read(self, fitted: FittedPage) -> PlacesRead:
        assert self.picture is not None
        key = fitted.name, fitted.page.number
        if key not in self._read:
            self._read[key] = PlacesRead(RegisteredPage(fitted.fit, self.picture.image), fitted.places)
        return self._read[key]

    def _words_in(self, fitted: FittedPage) -> PlacedWords:
        assert self.picture is not None
        read, size = self._places_read(fitted), (self.picture.width, self.picture.height)
        page, on_sample = read.read(get_reader(self._reader, self._language))
        matrix = fitted.fit.matrix @ np.diag([1 / read.scale, 1 / read.scale, 1])
        return PlacedWords(fitted.name, fitted.page.number, page, on_sample, matrix, size, pose_of(fitted.fit, *size))

    @cached_property
    def _digest(self) -> str:
        """Of all that decides what is read."""
        digest = hashlib.sha256(f"{self._reader} {self._language}".encode())
        for page in self._pages:
            digest.update(repr((page.template.name, page.number, where_things_stand(page.template))).encode())
            digest.update(page.template.samples[0].encode())
        return digest.hexdigest()[:12]


def _is_placed_by_labels(found: PageMatch) -> bool:
    """Whether a match of the whole page has no need of a sample."""
    claims = found.best.match.claims if found.best else ()
    return bool(claims) and not any(claim.doubt for claim in claims if claim.is_value and claim.item.at)


def with_pointed_values(
    section: Section, whole: PageMatch, rereader: Rereader | None, experience: Experience
) -> Section:
    """A place that people have taught may lie outside the sample's, so it is looked for on the `whole` page."""
    texts = {value.field: value.text for value in section.values}
    match = whole.fits[0].match
    if section.doubt or not (places := with_taught_places(match, experience, texts)[1]):
        return section
    values = values_of(match, rereader, whole.confusions[section.template], experience, texts)
    always = always_reviewed(match.template)
    moved = {
        each.field: always_asked(each) if each.field in always else each for each in values if each.field in places
    }
    return replace(section, values=tuple(moved.get(value.field, value) for value in section.values))


def _typed_by_hand(page: Page) -> list[Word]:
    read_here = page.reader in READERS and any(word.glyphs for word in page.words)
    return [word for word in page.words if read_here and word.confidence == 1 and not word.glyphs]


def sections_by_sample(
    match: SampleMatch, rereader: Rereader | None, pose: Pose, experience: Mapping[str, Experience] | None = None
) -> PageExtraction:
    """With boxes on the upright page of that `pose`."""
    matrix = match.words.to_upright(pose)

    def on_page(value: Value) -> Value:
        box, mark = (each and carried_box(matrix, each) for each in (value.box, value.mark))
        return replace(value, box=box, mark=mark)

    found = sections_of(match.found, rereader, experience)
    sections = tuple(replace(each, values=tuple(map(on_page, each.values))) for each in found.sections)
    return replace(found, sections=sections)
