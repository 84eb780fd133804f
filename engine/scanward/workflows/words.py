"""Correcting a page's words."""

from collections.abc import Sequence
from dataclasses import dataclass

from scanward.page import Box, Page, Word
from scanward.project import Change, PageKey, Project, Step
from scanward.project.types import WORD
from scanward.workflows.projects.lifecycle import language_of, reader_of


@dataclass(frozen=True, slots=True)
class Edit:
    """What a word read before a person changed it."""

    before: str
    reviewer: str


def word_change(key: PageKey, words: Sequence[Word], text: str) -> Change:
    """Neighbours on one line now read `text`: nothing deletes them, and a space parts two words."""
    return _change(key, Box.around(word.box for word in words), " ".join(word.text for word in words), text)


def replace_words(project: Project, key: PageKey, words: Sequence[Word], text: str, label: str = "Edit word") -> Step:
    return project.decisions.record(label, [word_change(key, words, text)])


def delete_words(project: Project, key: PageKey, words: Sequence[Word]) -> Step:
    label = "Delete word" if len(words) == 1 else "Delete words"
    return project.decisions.record(label, [word_change(key, [word], "") for word in words])


def can_join(page: Page, indexes: Sequence[int]) -> bool:
    """Only neighbours on one line, or the box round them would swallow other words."""
    lines = {page.words[index].line for index in indexes}
    return len(indexes) > 1 and len(lines) == 1 and max(indexes) - min(indexes) == len(indexes) - 1


def join_words(project: Project, key: PageKey, words: Sequence[Word]) -> Step:
    return replace_words(project, key, words, "".join(word.text for word in words), "Join words")


def add_words(project: Project, key: PageKey, words: Sequence[Word]) -> Step:
    label = "Add word" if len(words) == 1 else "Add words"
    return project.decisions.record(label, [_change(key, word.box, "", word.text) for word in words])


def read_drawn_box(project: Project, key: PageKey, box: Box) -> tuple[Word, ...]:
    """Only proposes: nothing is stored until `add_words`."""
    from scanward import ocr
    from scanward.workflows.projects.images import page_image

    image, info = page_image(project, key), project.pages.info(key)
    if image is None:
        return ()
    reader = ocr.get_reader(info.reader or reader_of(project), info.language or language_of(project))
    return ocr.read_box(image, box, reader)


def edits_on(project: Project, key: PageKey, page: Page) -> dict[int, Edit]:
    """By index, the words of `page` that a person typed or confirmed."""
    edits: dict[int, Edit] = {}
    for decision in project.decisions.active(WORD, key):
        parts = (decision.after or "").split()
        for index, word in enumerate(page.words):
            if decision.box and word.text in parts and decision.box.contains(word.box.cx, word.box.cy):
                edits[index] = Edit(edits[index].before if index in edits else decision.before or "", decision.reviewer)
    return edits


def _change(key: PageKey, box: Box, before: str, after: str) -> Change:
    return Change(WORD, key, f"{box.cx:.0f},{box.cy:.0f}", before, " ".join(after.split()), box)
