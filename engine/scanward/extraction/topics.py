"""What a doubt is about. Consistent decisions on one topic lift the doubts that are about it, and no others."""

from enum import StrEnum
from typing import NamedTuple


class About(StrEnum):
    """The kinds of topic, each with what its `text` holds."""

    LABEL = "label"  # The print that leads up to the value.
    NEIGHBOUR = "neighbour"  # The print that follows it.
    SYMBOL = "symbol"  # The side on which a printed symbol stands, and its picture.
    FORM = "form"  # A spelling that is unusual for the field.
    REPAIR = "repair"  # The replacements that make it a value of its kind.
    CONVENTION = "convention"  # The order of a date, or the decimal mark.
    PLACE = "place"  # The label by which people found the value; several, joined by AND, where it stands by each.
    DIGITS = "digits"  # BORNE_OUT where confirmed crops agree with the reading.
    WORDING = "wording"  # BORNE_OUT where the field's vocabulary agrees with it.
    MARK = "mark"  # On a value, the strength at each option. As a lesson, from or up to which strength it holds.
    # No doubt is about these three. They are what DIGITS and WORDING go by.
    CROP = "crop"  # A digit and its picture.
    WORD = "word"
    JOINT = "joint"  # The signs between two words.
    # No lesson lifts such a doubt: struck-out or hidden ink, a range, a rival value.
    OTHER = "other"


class Topic(NamedTuple):
    """One thing about a field that people can confirm. With no `text`, nothing can be said for it on this page."""

    about: About
    text: str = ""


AND = "\t"
BORNE_OUT = "borne out"
NO_TOPIC = Topic(About.OTHER)
