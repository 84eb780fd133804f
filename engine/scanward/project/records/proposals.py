"""What the templates propose for each page, and which pages are due. Decisions are never stored here."""

import json
import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from scanward.extraction.sections import Kept, PageExtraction
from scanward.formats.extraction_json import extraction_from_dict, extraction_to_dict
from scanward.project.events import RecordsChanged
from scanward.project.records.decided.holds import hold_stamp
from scanward.project.records.memo import Memo
from scanward.project.records.observations import OUTGROWN, Observations, cues_of
from scanward.project.records.tables import changing
from scanward.project.records.template_set import TemplateSet, TemplateUsed
from scanward.project.storage.database import DAMAGED, DamagedError, Database
from scanward.project.types import PageKey

LARGEST_BYTES = 256_000_000
PAGES_KEPT = 200

_ONE = "document = ? AND page = ?"
_STATE = "SELECT page, shows, template, version, reason, earlier_template, earlier_version, hold FROM page_states"
_READ = """
SELECT p.document, p.page FROM documents d CROSS JOIN pages p ON p.document = d.id
    LEFT JOIN page_states s ON s.document = p.document AND s.page = p.page
WHERE p.frame IS NOT NULL AND ({condition}) ORDER BY d.position, p.page
"""
_OUTDATED = "s.page IS NULL OR s.stamp != ? OR s.revision != p.revision"
_UNTAUGHT = f"""
s.lessons = {OUTGROWN} OR
EXISTS (SELECT 1 FROM taught_edits e WHERE e.template = s.template AND e.changed > s.lessons AND instr(s.seen, e.seen))
"""


class Shows(StrEnum):
    """What a page has turned out to be."""

    FORM = "form"
    BLANK = "blank"
    UNMATCHED = "unmatched"
    DISMISSED = "dismissed"


@dataclass(frozen=True, slots=True)
class Proposed:
    """What was found on a page, and the version of each template that found something."""

    extraction: PageExtraction
    versions: Mapping[str, str]

    @property
    def used(self) -> TemplateUsed:
        return TemplateUsed(self.extraction.template, self.versions.get(self.extraction.template, ""))


@dataclass(frozen=True, slots=True)
class Basis:
    """What a proposal rests on. When any of it changes, the page is due again.

    `stamp` stands for the templates, `revision` for the page's words and `lessons` for what had been taught.
    It is not `complete` where a check could not be made, as on a locked scan.
    """

    stamp: str
    revision: int
    lessons: int = 0
    kept: Kept | None = None
    complete: bool = True


@dataclass(frozen=True, slots=True)
class PageState:
    """A page that has been extracted, without its values. `earlier` is a template that it has lost unseen."""

    shows: Shows
    used: TemplateUsed
    reason: str
    earlier: TemplateUsed | None
    hold: str

    @property
    def template(self) -> str:
        """Empty for a page that is no form."""
        return self.used.name if self.shows is Shows.FORM else ""


class Proposals:
    """Stores what the templates found on each page, and knows which pages are due to be extracted.

    Safe on any thread. `stored` is called within the transaction that stores a page's proposal.
    """

    def __init__(
        self, database: Database, templates: Callable[[], TemplateSet], stored: Callable[[PageKey], None]
    ) -> None:
        self._database, self._templates, self._stored = database, templates, stored
        self.decoded: Memo[Proposed] = Memo(PAGES_KEPT)

    def get(self, key: PageKey) -> Proposed | None:
        content = self._database.value(f"SELECT content FROM proposals WHERE {_ONE}", key)
        return None if content is None else self.decoded.get(key, content, lambda: self._decode(content))

    def _decode(self, content: bytes) -> Proposed:
        try:
            data = json.loads(zlib.decompressobj().decompress(content, LARGEST_BYTES))
            return Proposed(extraction_from_dict(data), data["versions"])
        except (zlib.error, ValueError, TypeError, KeyError) as error:
            raise DamagedError(self._database.path.parent, DAMAGED) from error

    def state(self, key: PageKey) -> PageState | None:
        return self._states(_ONE, key).get(key.index)

    def states(self, document: str) -> dict[int, PageState]:
        """By the page's index."""
        return self._states("document = ?", (document,))

    def template_of(self, key: PageKey) -> str:
        """Empty for a page that is no form, or is not known to be one yet."""
        return state.template if (state := self.state(key)) else ""

    def form_pages(self) -> set[PageKey]:
        """All that have a template."""
        return set(
            map(PageKey._make, self._database.rows("SELECT document, page FROM page_states WHERE template != ''"))
        )

    def with_template(self, name: str, most: int) -> list[PageKey]:
        """Some of the pages that have it, the first pages of documents first."""
        sql = "SELECT document, page FROM page_states WHERE template = ? ORDER BY page, document LIMIT ?"
        return [PageKey(*row) for row in self._database.rows(sql, (name, most))]

    def store(self, key: PageKey, proposed: Proposed, basis: Basis) -> None:
        with changing(self._database):
            if self._database.value(f"SELECT 1 FROM pages WHERE {_ONE}", key):
                observations, asked = Observations(self._database), self._asked_before_lesson(key, basis)
                if basis.lessons < observations.revision() and proposed.extraction.sections:
                    basis = replace(basis, lessons=OUTGROWN)  # It came while the page was being extracted.
                write_proposal(self._database, key, proposed, basis, self._earlier(key, proposed, basis.kept))
                self._stored(key)
                if asked is not None:
                    observations.add_settled(asked - self._count_asked(key))

    def outdated(self) -> list[PageKey]:
        """The read pages that have not been matched since their words or the templates changed, or not fully."""
        return self._listed(f"{_OUTDATED} OR NOT s.complete")

    def due(self, *, retry: bool = False) -> list[PageKey]:
        """The outdated pages, and those that a decision or a lesson bears on.

        One on which a check could not be made would give the same again, so it is due only on a `retry`.
        """
        incomplete = "OR NOT s.complete" if retry else ""
        return self._listed(f"{_OUTDATED} OR s.behind {incomplete} OR {_UNTAUGHT}")

    def unmatched(self) -> list[PageKey]:
        """The pages with print that match none of the present templates."""
        return self._listed(f"NOT ({_OUTDATED}) AND s.shows = '{Shows.UNMATCHED}'")

    def is_due(self, key: PageKey) -> bool:
        condition = f"p.document = ? AND p.page = ? AND ({_OUTDATED} OR s.behind OR {_UNTAUGHT})"
        sql = _READ.format(condition=condition).replace("CROSS JOIN", "JOIN")
        return bool(self._database.rows(sql, (*key, self._templates().stamp)))

    def changed_templates(self) -> dict[PageKey, TemplateUsed]:
        """The pages whose template has changed without a person's word, each with the one that it had."""
        rows = self._database.rows(
            "SELECT document, page, earlier_template, earlier_version FROM page_states JOIN documents ON id = document "
            "WHERE earlier_template != '' ORDER BY position, page"
        )
        return {PageKey(document, page): TemplateUsed(*earlier) for document, page, *earlier in rows}

    def count_changed_templates(self) -> int:
        return int(self._database.value("SELECT count(*) FROM page_states WHERE earlier_template != ''"))

    def accept_changed_templates(self, keys: Iterable[PageKey]) -> None:
        with self._database.transaction():
            self._database.execute_many(f"UPDATE page_states SET earlier_template = '' WHERE {_ONE}", keys)
            self._database.announce(RecordsChanged(()))

    def _asked_before_lesson(self, key: PageKey, basis: Basis) -> int | None:
        """None unless a lesson is all that has changed for the page."""
        sql = f"SELECT 1 FROM page_states WHERE {_ONE} AND lessons = {OUTGROWN} AND stamp = ? AND revision = ?"
        return self._count_asked(key) if self._database.value(sql, (*key, basis.stamp, basis.revision)) else None

    def _count_asked(self, key: PageKey) -> int:
        return int(self._database.value(f"SELECT count(*) FROM questions WHERE {_ONE} AND record != ''", key))

    def _earlier(self, key: PageKey, proposed: Proposed, kept: Kept | None) -> TemplateUsed | None:
        """The template that the page has lost without a person's word, if any."""
        before, now = self.state(key), proposed.extraction.template
        if before is None:
            return None
        earlier = before.earlier or (before.used if before.used.name else None)
        if earlier and now and ((kept and kept.chosen) or self._templates().present_name(earlier) == now):
            return None
        return earlier

    def _listed(self, condition: str) -> list[PageKey]:
        rows = self._database.rows(_READ.format(condition=condition), (self._templates().stamp,))
        return [PageKey(*row) for row in rows]

    def _states(self, condition: str, parameters: tuple[object, ...]) -> dict[int, PageState]:
        return {
            page: PageState(
                Shows(shows), TemplateUsed(name, version), reason, TemplateUsed(was, then) if was else None, hold
            )
            for page, shows, name, version, reason, was, then, hold in self._database.rows(
                f"{_STATE} WHERE {condition}", parameters
            )
        }


def write_proposal(
    database: Database, key: PageKey, proposed: Proposed, basis: Basis, earlier: TemplateUsed | None
) -> None:
    """Writes a proposal's own rows. The records that follow from them are the caller's to bring up to date."""
    extraction = proposed.extraction
    content = json.dumps(extraction_to_dict(extraction) | {"versions": dict(proposed.versions)}, ensure_ascii=False)
    seen = "\n".join(dict.fromkeys(value.seen for section in extraction.sections for value in section.values))
    reason = extraction.sections[0].reason if extraction.sections else extraction.reason
    database.execute("INSERT OR REPLACE INTO proposals VALUES (?, ?, ?)", (*key, zlib.compress(content.encode(), 3)))
    database.execute(
        f"INSERT OR REPLACE INTO page_states VALUES (?{', ?' * 14}, 0)",
        (
            *(*key, *proposed.used, basis.stamp, basis.revision, basis.complete, basis.lessons),
            *(hold_stamp(basis.kept, extraction), *(earlier or ("", "")), reason, seen),
            *(cues_of(extraction), shown_by(extraction)),
        ),
    )


def shown_by(extraction: PageExtraction) -> Shows:
    if extraction.sections:
        return Shows.FORM
    return Shows.BLANK if extraction.blank else Shows.UNMATCHED
