"""Which of a project's pages are of one kind, before there is a template to say so."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from scanward.errors import ScanwardError
from scanward.extraction.learning.page_likeness import SAME_WORDING, Wording, have_one_picture
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.ocr.image import resized
from scanward.project import PageKey, Project
from scanward.workflows.projects.images import page_image

FEWEST_PAGES = 3
# In one call: the pages whose words are looked at, and the pairs of pictures that are compared.
MOST_PAGES, MOST_PICTURES = 1000, 120
# A page is compared with so many pages of each group, in so many groups by words and by picture.
MEMBERS, GROUPS, PICTURED_GROUPS = 3, 60, 5
MOST_PICTURES_FOR_ONE = 40
# Pages like a given one are sought among so many round it, and a group's most typical among so many.
NEAREST, FIRST_FEW = 200, 12
PICTURES_KEPT = 2 * PICTURED_GROUPS
_LOOKS_LIKE = "looks like"
_DISMISSED = "offer dismissed: pages alike"


@dataclass(frozen=True, slots=True)
class PageGroup:
    """Pages of one kind, the most typical first. It is `whole` if no page was left unsorted."""

    keys: tuple[PageKey, ...]
    whole: bool = True


class PageLooks:
    """Sorts pages by their look. It remembers what it has seen, so it may be asked often, but by one thread at a time.

    It is slow, and calls `between_pages` often, which may raise to give up.
    """

    def __init__(self, project: Project, between_pages: Callable[[], object] = lambda: None) -> None:
        self._project, self._between_pages = project, between_pages
        self._wordings: dict[PageKey, tuple[int, Wording | None]] = {}
        self._groups: list[list[PageKey]] = []
        self._sorted: dict[PageKey, Wording] = {}
        self._picture = lru_cache(PICTURES_KEPT)(self._small_picture)
        self._pictures_left = 0

    @property
    def is_offered(self) -> bool:
        """Whether the user still wants to be told of pages that look alike."""
        return not self._project.settings.get(_DISMISSED)

    def dismiss_offer(self) -> None:
        self._project.settings[_DISMISSED] = True

    def groups(self) -> list[PageGroup]:
        """Of the pages that match no template, largest first."""
        keys = self._project.proposals.unmatched()
        wordings = self._wordings_of(keys[:MOST_PAGES])
        self._pictures_left = MOST_PICTURES
        kept = ([key for key in group if wordings.get(key) is self._sorted[key]] for group in self._groups)
        self._groups = list(filter(None, kept))
        self._sorted = {key: wordings[key] for group in self._groups for key in group}
        for key in [key for key in wordings if key not in self._sorted]:
            self._between_pages()
            self._sort(key, wordings)
        self._picture.cache_clear()
        self._wordings = {key: self._wordings[key] for key in keys if key in self._wordings}
        whole = len(keys) <= MOST_PAGES and len(self._sorted) == len(wordings)
        large = sorted((group for group in self._groups if len(group) >= FEWEST_PAGES), key=len, reverse=True)
        return [PageGroup(_typical_first(group, wordings), whole) for group in large]

    def _sort(self, key: PageKey, wordings: dict[PageKey, Wording]) -> None:
        """Files of one kind tend to come together, so the group that was joined last is tried first."""
        before = self._pictures_left
        own = self._group_for(key, self._groups[:GROUPS], wordings)
        if own is None and self._pictures_left < min(before, 0):  # Its picture is left for the next call.
            return
        own = own or []
        self._groups = [own, *(group for group in self._groups if group is not own)]
        own.append(key)
        self._sorted[key] = wordings[key]

    def pages_like(self, key: PageKey, most: int) -> list[PageKey]:
        """Other pages of its kind, but none that has another template."""
        wordings = self._wordings_of([key])
        if not wordings:
            return []
        self._pictures_left = MOST_PICTURES_FOR_ONE
        found, left = [key], self._candidates(key)
        # A page that is unlike this one alone may be like the first few that were found, so it gets a second try.
        for _ in range(2):
            for other in left:
                if len(found) <= most and (own := self._wordings_of([other])):
                    wordings |= own
                    if self._group_for(other, [found], wordings):
                        found.append(other)
            left = [other for other in left if other not in found] if found[1:] else []
        return found[1:]

    def _candidates(self, key: PageKey) -> list[PageKey]:
        """Of other documents first, since one patient's pages share values. Files of one kind tend to come together."""
        proposals = self._project.proposals
        order = {each: at for at, each in enumerate(self._project.pages.keys(only_read=True))}
        name = proposals.template_of(key)
        matched = dict.fromkeys(proposals.with_template(name, NEAREST) if name else ())
        near = sorted(order, key=lambda each: abs(order[each] - order.get(key, 0)))[:NEAREST]
        keys = dict.fromkeys(each for each in (*near, *matched) if proposals.template_of(each) in ("", name))
        keys.pop(key, None)
        return sorted(keys, key=lambda each: (each not in matched, each.document == key.document))

    def _wordings_of(self, keys: Sequence[PageKey]) -> dict[PageKey, Wording]:
        """Less those that are blank or gone."""
        pages, found = self._project.pages, {}
        for key in keys:
            with suppress(ScanwardError):
                revision = pages.info(key).revision
                if self._wordings.get(key, (None,))[0] != revision:
                    self._between_pages()
                    page = pages.page(key)
                    self._wordings[key] = revision, Wording.of(page) if page and page.words else None
                if wording := self._wordings[key][1]:
                    found[key] = wording
        return found

    def _group_for(
        self, key: PageKey, groups: Sequence[list[PageKey]], wordings: dict[PageKey, Wording]
    ) -> list[PageKey] | None:
        own = wordings[key]
        likeness = [max(own.likeness(wordings[each]) for each in group[:MEMBERS]) for group in groups]
        if likeness and max(likeness) >= SAME_WORDING:
            return groups[likeness.index(max(likeness))]
        undecided = [group for group in groups if not own.can_tell_from(wordings[group[0]])]
        return next((group for group in undecided[:PICTURED_GROUPS] if self._is_pictured_like(key, group[0])), None)

    def _is_pictured_like(self, key: PageKey, other: PageKey) -> bool:
        known, name = self._project.derived(key, _LOOKS_LIKE), f"{other.document} {other.index}"
        if (answer := known.get(name)) is not None:
            return bool(answer)
        self._pictures_left -= 1
        if self._pictures_left < 0:
            return False
        ours, theirs = self._picture(key), self._picture(other)
        if ours is None or theirs is None:
            return False
        alike = have_one_picture(theirs, ours)
        with suppress(ScanwardError), self._project.transaction(durable=False):
            if self._project.pages.exists(key):
                known[name] = "yes" if alike else ""
        return alike

    def _small_picture(self, key: PageKey) -> RegistrationImage | None:
        try:
            image = page_image(self._project, key)
        except ScanwardError:
            return None
        if image is None:
            return None
        whole = RegistrationImage(image)
        scale = min(whole.scale, 1.0)
        return RegistrationImage(resized(image, whole.width * scale, whole.height * scale))


def _typical_first(group: Sequence[PageKey], wordings: dict[PageKey, Wording]) -> tuple[PageKey, ...]:
    """The page that shares most with the first few is the cleanest copy."""
    few = group[:FIRST_FEW]
    best = max(few, key=lambda key: sum(wordings[key].likeness(wordings[other]) for other in few if other != key))
    return best, *(key for key in group if key != best)
