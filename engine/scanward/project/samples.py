"""Templates' sample pictures. Each is a decision of its own, so that an edit of the text does not log it again.

A template's decision names its sample by an ID, which every edit passes on. So the two stay together through undo,
renaming and merging. A better picture of the same form, in the same pixels, is logged under the same ID.
"""

import json
import uuid
from collections.abc import Collection
from dataclasses import asdict, dataclass, field, replace

from scanward.page import Box
from scanward.project.log.decisions import DecisionLog
from scanward.project.storage.database import Database
from scanward.project.types import SAMPLE, TEMPLATE, Change, Decision, PageKey

_NAMED_BY = "sample"


@dataclass(frozen=True, slots=True)
class SamplePage:
    """What is kept for one written page of a template. `picture` is a `data:` URL, or empty while there is none.

    It was made from the `sources`; with none, it came from another project. A first picture is made to lie as the page
    that the template was `drawn_on`. `rubbed_out` are the parts that the author does not want in it.
    """

    picture: str = field(default="", repr=False)
    sources: tuple[PageKey, ...] = ()
    rubbed_out: tuple[Box, ...] = ()
    drawn_on: PageKey | None = None


@dataclass(frozen=True, slots=True)
class KeptSample:
    """A template's sample as the project has it. It is `left_out` where the author wants none."""

    pages: tuple[SamplePage, ...] = ()
    left_out: bool = False
    id: str = field(default="", compare=False)

    @property
    def pictures(self) -> tuple[str, ...]:
        """As `Template.samples`."""
        pictures = [page.picture for page in self.pages]
        while pictures and not pictures[-1]:
            pictures.pop()
        return tuple(pictures)

    def page(self, written: int) -> SamplePage:
        return self.pages[written - 1] if written <= len(self.pages) else SamplePage()

    def with_page(self, written: int, page: SamplePage) -> "KeptSample":
        numbers = range(1, max(written, len(self.pages)) + 1)
        return replace(self, pages=tuple(page if each == written else self.page(each) for each in numbers))

    def with_page_inserted(self, written: int, page: SamplePage) -> "KeptSample":
        return replace(self, pages=(*map(self.page, range(1, written)), page, *self.pages[written - 1 :]))

    def without_page(self, written: int) -> "KeptSample":
        return replace(self, pages=(*self.pages[: written - 1], *self.pages[written:]))


def imported(pictures: tuple[str, ...]) -> KeptSample:
    return KeptSample(tuple(map(SamplePage, pictures)))


def naming(identity: str = "") -> dict[str, str]:
    """The data of a template's decision: the sample with that ID, or else a new one."""
    return {_NAMED_BY: identity or uuid.uuid4().hex}


def id_in(template: Change) -> str:
    """A template from before there were samples goes by its name."""
    return str(template.data.get(_NAMED_BY) or f"of {template.place}")


def change_to(sample: KeptSample, identity: str, template: str) -> Change:
    """The audit trail shows `after`, so the pictures go in the data."""
    pages = [asdict(page) | {"rubbed_out": [box.corners for box in page.rubbed_out]} for page in sample.pages]
    count = sum(map(bool, sample.pictures))
    after = "left out" if sample.left_out else f"pictures: {count}"
    return Change(SAMPLE, None, identity, None, after, None, {"pages": pages, "left_out": sample.left_out}, template)


class Samples:
    """Reads and improves the samples of a project's templates, and erases those that a deleted document is in."""

    def __init__(self, database: Database, log: DecisionLog) -> None:
        self._database, self._log = database, log

    def of(self, template: str) -> KeptSample:
        decision = self._log.current(TEMPLATE, None, template)
        if decision is None or decision.after is None:
            return KeptSample()
        return _read(self._log.current(SAMPLE, None, id_in(decision)), id_in(decision))

    def stamp(self) -> str:
        """Changes whenever a sample does. Empty in a project that has none."""
        numbers = self._database.rows("SELECT number FROM standing WHERE kind = ? ORDER BY number", (SAMPLE,))
        return "".join(f" {number}" for (number,) in numbers)

    def improve(self, template: str, earlier: KeptSample, better: KeptSample) -> bool:
        """Puts a better sample in the place of an earlier one; False if that or its pages have changed meanwhile.

        It is nobody's gesture, so it is no step to undo.
        """
        with self._database.transaction():
            present = self.of(template)
            sources = {key for page in better.pages for key in page.sources}
            new = sources - {key for page in earlier.pages for key in page.sources}
            if (present.id, present) != (earlier.id, earlier) or self._gone({key.document for key in new}):
                return False
            # No undo leads back to the pictures that this one replaces, and they would fill the log.
            for entry in self._log.history(SAMPLE, place=earlier.id):
                self._erase(entry)
            self._log.record("Make the sample", [change_to(better, earlier.id, template)], undoable=False)
        return True

    def made_from(self, documents: Collection[str]) -> list[str]:
        """The templates whose pictures would outlive these documents."""
        return [name for name in self._names() if not _documents(self.of(name)).isdisjoint(documents)]

    def erase_unused(self) -> None:
        """Earlier pictures that a deleted document is in. One in use stays, or its template would stop working."""
        in_use = {self._log.current(SAMPLE, None, self.of(name).id) for name in self._names()}
        spared = {decision.id for decision in in_use if decision}
        for entry in self._log.history(SAMPLE):
            if entry.target not in spared and self._gone(_documents(_read(entry, entry.place))):
                self._erase(entry)

    def _erase(self, entry: Decision) -> None:
        sample = _read(entry, entry.place)
        if sample.pictures:
            pages = tuple(replace(page, picture="") for page in sample.pages)
            data = json.dumps(change_to(replace(sample, pages=pages), entry.place, "").data)
            self._database.execute("UPDATE decision_texts SET data = ? WHERE number = ?", (data, entry.number))

    def _names(self) -> list[str]:
        return [name for (name,) in self._database.rows("SELECT name FROM templates ORDER BY name")]

    def _gone(self, documents: Collection[str]) -> bool:
        return not all(self._database.value("SELECT 1 FROM documents WHERE id = ?", (each,)) for each in documents)


def _documents(sample: KeptSample) -> set[str]:
    return {key.document for page in sample.pages if page.picture for key in page.sources}


def _read(decision: Decision | None, identity: str) -> KeptSample:
    data = decision.data if decision else {}
    pages = (
        SamplePage(
            page["picture"],
            tuple(map(PageKey._make, page["sources"])),
            tuple(Box(*box) for box in page["rubbed_out"]),
            PageKey(*page["drawn_on"]) if page["drawn_on"] else None,
        )
        for page in data.get("pages", ())
    )
    return KeptSample(tuple(pages), bool(data.get("left_out")), identity)
