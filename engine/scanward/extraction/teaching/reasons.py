"""Lessons in words for a reviewer."""

from scanward.extraction.teaching.conventions import NAMES
from scanward.extraction.teaching.places import named
from scanward.extraction.topics import About, Topic

TAUGHT, RECHECKED = "trusted, since reviewers have confirmed", "asked now and then, to check a lesson"
STILL_ASKED = 0.05
"""This share of the values that lessons would trust is asked all the same, so that a wrong lesson comes to light."""


def in_words(topic: Topic) -> str:
    """What reviewers have confirmed."""
    text = topic.text
    if topic.about is About.PLACE:
        return f"that it stands {named(topic)}"
    if topic.about is About.CONVENTION:
        return f"that it is written {NAMES[text]}"
    return {
        About.LABEL: f"“{text}” as its label",
        About.NEIGHBOUR: f"that “{text}” is no part of it",
        About.SYMBOL: "that the symbol beside it is the form's own",
        About.FORM: text,
        About.REPAIR: f"the repair of {text}",
        About.DIGITS: "digits that look the same",
        About.WORDING: "pages with the same words",
    }[topic.about]
