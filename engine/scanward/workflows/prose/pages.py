"""Sentences and names of a project's pages. A correction is tied to a word's box, so it outlives reading again."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from scanward.layout.block import JoinedBlocks
from scanward.page import Box
from scanward.project import Change, Decision, PageKey, Project
from scanward.prose.analysis import Prose, analyse
from scanward.prose.names import with_name
from scanward.prose.parts import ProseSegment, Stretch, segments
from scanward.prose.stops import end_near
from scanward.prose.tokens import tokenize
from scanward.workflows.labels.pages import BlockLabelling
from scanward.workflows.prose.decisions import END_KIND, NAME_KIND, NO, YES, ProseModels
from scanward.workflows.prose.files import WRITERS, guess_language, joined
from scanward.workflows.structure.layout import passages
from scanward.workflows.structure.pages import PageStructure, page_structure

CONTEXT = 160
"""So many characters on either side of a sentence end are kept with its decision, to learn from."""


@dataclass(frozen=True, slots=True)
class PlacedWord:
    """A word's place both in a document's text and on its page."""

    start: int
    end: int
    key: PageKey
    box: Box


@dataclass(frozen=True)
class PageProse:
    """The sentences and names of one or more pages.

    `blocks` has the block indexes of each of the prose's parts; `words` ties its characters to the scan.
    """

    prose: Prose
    language: str
    blocks: tuple[tuple[int, ...], ...]
    words: tuple[PlacedWord, ...]

    def words_in(self, start: int, end: int) -> Sequence[PlacedWord]:
        first = bisect_right(self.words, start, key=lambda word: word.end)
        return self.words[first : bisect_left(self.words, end, key=lambda word: word.start)]

    def segment_at(self, offset: int) -> ProseSegment | None:
        return next((one for one in segments(self.prose.text, self.prose.parts) if one.start <= offset < one.end), None)

    def name_at(self, offset: int) -> Stretch | None:
        return next((name for name in self.prose.names if name[0] <= offset < name[1]), None)


def page_prose(
    project: Project, models: ProseModels, key: PageKey, structure: PageStructure, retrained: bool = True
) -> PageProse:
    """Unless `retrained`, the latest corrections are shown but not learned from, which is quicker."""
    return _analysed(project, models, [(key, structure, [""] * len(structure.blocks))], retrained)


def export_document(project: Project, labelling: BlockLabelling, models: ProseModels, document: str, form: str) -> str:
    """All read pages as "json" or "xml", with each block's label."""
    labelling.retrain()
    pages = []
    for key in filter(project.pages.is_wholly_read, project.pages.keys(document)):
        structure = page_structure(project, key)
        pages.append((key, structure, [found.label for found in labelling.page_labels(key, structure)]))
    known = project.documents.get(document)
    return WRITERS[form]([(known.name if known else document, _analysed(project, models, pages).prose)])


def end_at(page: PageProse, offset: int) -> int | None:
    """The place of a sentence end after the word at `offset`. None at a paragraph's end, in a heading or a table."""
    segment = page.segment_at(offset)
    return end_near(page.prose.text, segment.start, segment.end, offset) if segment and segment.has_sentences else None


def toggle_end(project: Project, page: PageProse, offset: int) -> bool:
    """Ends a sentence after the word at `offset`, or joins the two that meet there. False where neither can be."""
    text, segment, end = page.prose.text, page.segment_at(offset), end_at(page, offset)
    if segment is None or end is None or not (words := page.words_in(end - 1, end)):
        return False
    word, ended = words[0], end in page.prose.ends
    data = {
        "language": page.language,
        "left": text[max(segment.start, end - CONTEXT) : end],
        "right": text[end : min(segment.end, end + CONTEXT)],
        "from_end": word.end - end,
    }
    change = Change(
        END_KIND, word.key, _place(word, word.end - end), _answer(ended), _answer(not ended), word.box, data
    )
    project.decisions.record("Join sentences" if ended else "End sentence", [change])
    return True


def toggle_name(project: Project, page: PageProse, start: int, end: int) -> bool:
    """Makes the words that a stretch touches a name; or no name, if they lie in one. False if it touches none."""
    text, segment = page.prose.text, page.segment_at(start)
    tokens = tokenize(text, segment.start, segment.end) if segment else []
    touched = [token for token in tokens if token.kind != "mark" and token.start < end and start < token.end]
    if not touched:
        return False
    stretch, name = (touched[0].start, touched[-1].end), page.name_at(max(start, touched[0].start))
    # A drag over a part of a name narrows it.
    unmark = name is not None and (end - start == 1 or stretch == name)
    first, last = name if name and unmark else stretch
    if not (words := page.words_in(first, last)):
        return False
    word = words[0]
    data = {"language": page.language, "text": text[first:last], "from_start": first - word.start}
    place = _place(word, first - word.start)
    changes = [Change(NAME_KIND, word.key, place, _answer(unmark), _answer(not unmark), word.box, data)]
    project.decisions.record("Unmark name" if unmark else "Mark name", changes)
    return True


def _answer(holds: bool) -> str:
    return YES if holds else NO


def _place(word: PlacedWord, character: int) -> str:
    return f"word at {word.box.cx:.0f},{word.box.cy:.0f}+{character}"


def _analysed(
    project: Project,
    models: ProseModels,
    pages: Sequence[tuple[PageKey, PageStructure, Sequence[str]]],
    retrained: bool = True,
) -> PageProse:
    found: list[tuple[PageKey, PageStructure, JoinedBlocks, str]] = [
        (key, structure, passage, labels[passage.blocks[0]])
        for key, structure, labels in pages
        for passage in passages(structure.page, structure.blocks)
    ]
    text, parts = joined((passage, key.index + 1, label) for key, _, passage, label in found)
    words = tuple(
        PlacedWord(part.start + span.start, part.start + span.end, key, structure.page.words[span.word].box)
        for (key, structure, passage, _), part in zip(found, parts, strict=True)
        for span in passage.spans
    )
    language, keys = guess_language(text, models.other_languages()), [key for key, *_ in pages]
    ends = {
        max(word.end - decision.data["from_end"], word.start + 1): decision.after == YES
        for decision, word in _anchored(project, END_KIND, keys, words)
    }
    prose = analyse(text, parts, models.get(language, retrained), ends)
    names = list(prose.names)
    for decision, word in _anchored(project, NAME_KIND, keys, words):
        start = word.start + decision.data["from_start"]
        # A name whose words were edited since is left to the model.
        if text.startswith(decision.data["text"], start):
            names = with_name(names, (start, start + len(decision.data["text"])), decision.after == YES)
    blocks = tuple(passage.blocks for _, _, passage, _ in found)
    return PageProse(replace(prose, names=tuple(names)), language, blocks, words)


def _anchored(
    project: Project, kind: str, keys: Sequence[PageKey], words: Sequence[PlacedWord]
) -> Iterator[tuple[Decision, PlacedWord]]:
    """Each decision in force with the word that now lies in its box."""
    for key in keys:
        for decision in project.decisions.in_force(kind, key):
            box = decision.box or Box(0, 0, 0, 0)
            there = [word for word in words if word.key == key and word.box.contains(box.cx, box.cy)]
            if there:
                yield decision, max(there, key=lambda word: word.box.shared_area(box))
