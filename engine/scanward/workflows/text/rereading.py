"""Reading the crops of doubtful words again, where a page has a scan."""

import json
from collections.abc import Callable, MutableMapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from scanward.correction.changes import TextChange
from scanward.correction.corrector import Corrector
from scanward.correction.pieces import words_of
from scanward.correction.witnesses.second_readings import SecondReadings
from scanward.correction.words import Span
from scanward.errors import FileError, ScanwardError
from scanward.formats.notices import collected_notices
from scanward.formats.opening import open_source
from scanward.page import Box, Page, Pose
from scanward.workflows.pipeline import workers

# Each takes about a twentieth of a second.
MOST_ON_PAGE = 40
# An unknown word that its reader is this sure of is left as it is; so is a change that the corrector is this sure of.
SURE_READING, SURE_CHANGE = 0.95, 0.99
SECONDS_FOR_A_PAGE = 120.0


@dataclass(frozen=True, slots=True)
class ScanSource:
    """Where a page's scan is, if it has one, and the language that it is read in."""

    path: Path
    index: int
    language: str
    password: str | None = field(default=None, repr=False)


def doubtful_words(
    page: Page, spans: Sequence[Span], changes: Sequence[TextChange], corrector: Corrector
) -> list[Span]:
    """Those with an unsure change first, then by their reader's confidence. A word that no reader doubts is none."""
    found = []
    for span in spans:
        word, (_, start, end) = page.words[span[0]], span
        if word.confidence >= 1 or not any(map(str.isalpha, word.text)):
            continue
        own = [change for change in changes if change.start < end and start < change.end]
        if any(change.confidence < SURE_CHANGE and any(map(str.isalpha, change.text)) for change in own):
            found.append((False, word.confidence, span))
        elif not own and word.confidence < SURE_READING and not all(map(corrector.knows, words_of(word.text))):
            found.append((True, word.confidence, span))
    return [span for *_, span in sorted(found)[:MOST_ON_PAGE]]


def second_readings(
    picture: ScanSource,
    page: Page,
    spans: Sequence[Span],
    cache: MutableMapping[str, str],
    call: workers.Call = workers.call_here,
    abandon: Callable[[], bool] = lambda: False,
) -> SecondReadings:
    """What further looks saw at these words. Where the scan is out of reach there are none, and the doubts stay."""
    names = {(start, end): _name(page.words[index].box) for index, start, end in spans}
    known = dict(cache)
    new = {names[start, end]: page.words[index].box for index, start, end in spans if names[start, end] not in known}
    if new:
        try:
            found = call(_looks, picture, page.pose, [*new.values()], seconds=SECONDS_FOR_A_PAGE, abandon=abandon)
        except ScanwardError:
            pass
        else:
            for name, looks in zip(new, found, strict=True):
                known[name] = cache[name] = json.dumps(looks, ensure_ascii=False)
    return {span: json.loads(known[name]) for span, name in names.items() if name in known}


def _name(box: Box) -> str:
    return " ".join(f"{number:.0f}" for number in box.corners)


def _looks(picture: ScanSource, pose: Pose, boxes: list[Box]) -> list[list[str]]:
    from scanward import ocr
    from scanward.ocr.rereading import WORD_LOOKS

    with collected_notices(), open_source(picture.path, picture.password) as source:
        image = source.image(picture.index)
    if image is None:
        raise FileError(picture.path.name, "has no picture to read again")
    # Cleaning the whole page again would take longer than all the looks.
    rereader = ocr.Rereader(lambda: ocr.upright(image, pose), language=picture.language, clean=lambda pixels: pixels)
    readings = rereader.readings(boxes, WORD_LOOKS)
    if rereader.failed:
        raise FileError(picture.path.name, "could not be read again")
    return [[reading.text for reading in each] for each in readings]
