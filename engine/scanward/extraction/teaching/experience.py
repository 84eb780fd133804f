"""What the decisions on one template's pages add up to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from scanward.extraction.teaching.wording import is_same_print
from scanward.extraction.topics import AND, About, Topic
from scanward.ocr.ink.crops import likeness

NEEDED = 3
"""On so many pages people must have confirmed a topic before it is trusted."""
SAME_SYMBOL = 0.9
MOST_CROPS = 12
"""Of one digit in one field."""
WHOLE_TEMPLATE = ""
"""The field of what holds for all fields."""


class Observation(NamedTuple):
    """That a page speaks for a topic or, unless it `agrees`, against it. `field` is a path without row numbers."""

    field: str
    about: About
    text: str
    agrees: bool = True


class Support(NamedTuple):
    """On how many pages a topic was confirmed, and on how many it proved wrong."""

    confirmed: int = 0
    contrary: int = 0

    @property
    def pages(self) -> int:
        """One contrary decision undoes any number of confirmations."""
        return 0 if self.contrary else self.confirmed

    @property
    def trusted(self) -> bool:
        return self.pages >= NEEDED


def scope_of(about: About, field: str) -> str:
    """One printer sets all fields, so what is known of its digits and faults holds for them all."""
    return WHOLE_TEMPLATE if about in (About.DIGITS, About.REPAIR) else field


class Experience:
    """Tells how far each topic can be trusted. It is given the number of pages for each observation, oldest first."""

    def __init__(self, pages: Mapping[Observation, int] | None = None) -> None:
        known: defaultdict[tuple[str, About], dict[str, Support]] = defaultdict(dict)
        crops: defaultdict[tuple[str, str, bool], list[str]] = defaultdict(list)
        for (field, about, text, agrees), count in (pages or {}).items():
            if about is About.CROP:
                crops[field, text[0], agrees].append(text)
            else:
                before = known[field, about].get(text, Support())
                known[field, about][text] = _total([before, Support(count, 0) if agrees else Support(0, count)])
        self._known = dict(known)
        self.crops = tuple(text for (*_, agrees), texts in crops.items() if agrees for text in texts[:MOST_CROPS])
        """Each is a digit followed by its picture."""
        self.misread_crops = tuple(text for (*_, agrees), texts in crops.items() if not agrees for text in texts)
        """The same for print that was read as that digit, and was another."""

    def known(self, field: str, about: About) -> Mapping[str, Support]:
        """By the topic's text."""
        return self._known.get((scope_of(about, field), about), {})

    def has(self, about: About) -> bool:
        """Whether any topic of that kind is confirmed, and not contradicted."""
        return any(each.pages for (_, kind), known in self._known.items() if kind is about for each in known.values())

    def support(self, field: str, topic: Topic) -> Support:
        if not topic.text:
            return Support()
        known = self.known(field, topic.about)
        alike = [known[text] for text in _like(topic, known)]
        if topic.about is About.CONVENTION:
            alike.append(self.known(WHOLE_TEMPLATE, topic.about).get(topic.text, Support()))
        return _total(alike)

    def trusts(self, field: str, topic: Topic) -> bool:
        return self.support(field, topic).trusted


def _like(topic: Topic, texts: Mapping[str, Support]) -> list[str]:
    """A neighbour is not read the same way each time, and no two pictures are equal."""
    if topic.about is About.NEIGHBOUR:
        return [text for text in texts if is_same_print(topic.text, text)]
    if topic.about is About.PLACE:
        # A value that stood in two places speaks for neither alone, until the other has proved wrong.
        own, wrong = set(topic.text.split(AND)), {text for text in texts if texts[text].contrary}
        left = {text: set(text.split(AND)) - wrong for text in texts}
        return [text for text in texts if text == topic.text or (left[text] and left[text] <= own)]
    if topic.about is About.SYMBOL and (same_side := [text for text in texts if text[0] == topic.text[0]]):
        alike = likeness(topic.text[1:], [text[1:] for text in same_side])
        return [text for text, score in zip(same_side, alike, strict=True) if score >= SAME_SYMBOL]
    return [topic.text] if topic.text in texts else []


def _total(supports: Iterable[Support]) -> Support:
    return Support(*map(sum, zip(*supports, strict=True)))
