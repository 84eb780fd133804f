"""How a record's state looks: by shape as well as by colour, and the same everywhere."""

from collections import Counter
from typing import NamedTuple

from scanward.extraction.records.sign_off import RecordState
from scanward_gui.widgets.document_model import Badge


class StateStyle(NamedTuple):
    """A state's colour, its icon and what it means."""

    tone: str
    icon: str
    meaning: str


LOOKS = {
    RecordState.TO_ASK: StateStyle("review", "mdi6.help-circle-outline", "Questions are waiting"),
    RecordState.NO_QUESTIONS: StateStyle(
        "muted", "mdi6.circle-outline", "Nothing is in doubt, but nobody has signed it"
    ),
    RecordState.VOID: StateStyle("error", "mdi6.alert-outline", "It has changed since it was signed"),
    RecordState.SIGNED: StateStyle("ok", "mdi6.check-decagram", "A person has signed it as it is"),
}


def state_badge(state: RecordState, text: str = "") -> Badge:
    look = LOOKS[state]
    return Badge(text or state.value, look.tone, look.icon, f"{text}. {look.meaning}" if text else look.meaning)


def state_badges(states: Counter[RecordState], questions: int, is_whole: bool = True) -> list[Badge]:
    """For some records together. Unless they are the `whole` of a document, nothing is said of them all."""
    total, signed, void = states.total(), states[RecordState.SIGNED], states[RecordState.VOID]
    badges = []
    if void:
        badges.append(state_badge(RecordState.VOID, f"{void:,} void" if total > 1 else "signature void"))
    if questions:
        badges.append(state_badge(RecordState.TO_ASK, f"{questions:,} to ask"))
    if signed and (signed < total or not is_whole):
        badges.append(Badge(f"{signed:,} of {total:,} signed", icon="mdi6.circle-half-full"))
    elif signed:
        badges.append(state_badge(RecordState.SIGNED))
    if not badges and total and is_whole:
        badges.append(state_badge(RecordState.NO_QUESTIONS))
    return badges
