"""What one decision shows: for or against the topics of its value's doubts, and which words and crops are right."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Hamming

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.field_types.fitting import digits_of
from scanward.extraction.field_types.kinds import kind_as_printed
from scanward.extraction.teaching.conventions import OPPOSITE, meanings, ruled_out_by
from scanward.extraction.teaching.experience import WHOLE_TEMPLATE, Observation, scope_of
from scanward.extraction.teaching.mark_strengths import observed_strengths
from scanward.extraction.teaching.wording import entry_of, joints_of, split
from scanward.extraction.topics import AND, BORNE_OUT, About, Topic
from scanward.extraction.values import Status, Value
from scanward.odl.fields import unnumbered
from scanward.odl.tree import Marks, Shape

_IN_WORDS = ("text", "choice")
_OF_THE_PRINT = (About.DIGITS, About.WORDING, About.REPAIR)


@dataclass(frozen=True, slots=True)
class Judgement:
    """What was put to a person, and what they made of it.

    `text` is None where they refused the proposal or could not read the print. `kept` says that it means the same as
    the proposal. It is `elsewhere` if they took it from other ink, whose `place` is given where it has a label.
    """

    field: str
    shape: Shape
    proposal: str
    topics: Sequence[Topic]
    crops: Sequence[str]
    text: str | None
    value: str
    kept: bool
    elsewhere: bool = False
    place: str = ""


def observations(judged: Judgement) -> Iterator[Observation]:
    if isinstance(judged.shape, Marks):
        yield from observed_strengths(judged.shape, judged.topics, judged.text)
        return
    yield from _on_topics(judged)
    if judged.place:
        yield Observation(judged.field, About.PLACE, judged.place)
    if not judged.text:
        return
    if kind_as_printed(judged.shape, judged.text) in _IN_WORDS:
        yield from _on_words(judged, judged.text)
    if not judged.elsewhere:
        yield from _on_crops(judged, judged.proposal if judged.kept else judged.text)
        yield from _on_conventions(judged)


def shown_by_value(value: Value, *, reviewed: bool) -> Iterator[Observation]:
    """What a value shows that was trusted without any lesson. It earns no trust, but it may speak against one.

    On a page that has been `reviewed`, its words and digits are kept as further examples.
    """
    if value.status is not Status.OK or value.topics:
        return
    if name := ruled_out_by(value.kind, value.text, value.value):
        yield Observation(WHOLE_TEMPLATE, About.CONVENTION, name, agrees=False)
    if reviewed and value.seen:
        field = unnumbered(value.field)
        yield from (Observation(field, About.CROP, crop) for crop in value.crops)
        yield from _entries(field, value.text) if value.kind in _IN_WORDS else ()


def _entries(field: str, text: str) -> Iterator[Observation]:
    yield from (Observation(field, About.WORD, entry_of(word)) for word in split(text)[0])
    yield from (Observation(field, About.JOINT, joint) for joint in joints_of(text) if joint)


def _on_topics(judged: Judgement) -> Iterator[Observation]:
    """A value that was asked about for its print may be misread, and its label be the right one all the same."""
    in_doubt = any(not topic.text for topic in judged.topics)
    misread = judged.text is None or Hamming.distance(text_key(judged.proposal), text_key(judged.text)) == 1
    reordered = judged.value in meanings(judged.shape, judged.proposal).values()
    excused = reordered or (in_doubt and misread and judged.text != "" and not judged.elsewhere)
    for about, text in (topic for topic in judged.topics if topic.text and topic.about is not About.CONVENTION):
        of_the_print = about in _OF_THE_PRINT
        if judged.kept or not (judged.elsewhere if of_the_print else excused):
            # Where several places gave a wrong value, each of them did.
            texts = text.split(AND) if about is About.PLACE and not judged.kept else [text]
            yield from (Observation(scope_of(about, judged.field), about, each, judged.kept) for each in texts)


def _on_words(judged: Judgement, text: str) -> Iterator[Observation]:
    words, proposed = split(text)[0], split(judged.proposal)[0]
    yield Observation(judged.field, About.WORDING, BORNE_OUT)
    yield from _entries(judged.field, text)
    # A word that has once stood for another is not to be trusted for being known.
    if len(words) == len(proposed) and not judged.elsewhere:
        wrong = (
            old for old, new in zip(proposed, words, strict=True) if entry_of(old).lower() != entry_of(new).lower()
        )
        yield from (Observation(judged.field, About.WORD, entry_of(word), agrees=False) for word in wrong)


def _on_crops(judged: Judgement, text: str) -> Iterator[Observation]:
    digits = digits_of(text)
    if not digits or len(digits) != len(judged.crops) or Hamming.distance(digits, digits_of(judged.proposal)) > 1:
        return
    yield Observation(WHOLE_TEMPLATE, About.DIGITS, BORNE_OUT)
    for digit, crop in zip(digits, judged.crops, strict=True):
        yield Observation(judged.field, About.CROP, digit + crop[1:])
        if digit != crop[0]:
            yield Observation(judged.field, About.CROP, crop, agrees=False)


def _on_conventions(judged: Judgement) -> Iterator[Observation]:
    for name, value in meanings(judged.shape, judged.proposal).items():
        if value == judged.value:
            yield Observation(judged.field, About.CONVENTION, name)
            yield Observation(WHOLE_TEMPLATE, About.CONVENTION, OPPOSITE[name], agrees=False)
            return
    kind = kind_as_printed(judged.shape, judged.proposal)
    if judged.kept and (name := ruled_out_by(kind, judged.proposal, judged.value)):
        yield Observation(WHOLE_TEMPLATE, About.CONVENTION, name, agrees=False)
