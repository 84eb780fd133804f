"""How far a record has come, and who has signed it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class RecordState(StrEnum):
    """Only SIGNED says that a person has seen the whole record."""

    TO_ASK = "to ask"
    NO_QUESTIONS = "no questions"
    VOID = "changed since signed"
    SIGNED = "signed"


class Signature(NamedTuple):
    """`time` is in UTC, as ISO 8601."""

    reviewer: str
    time: str


@dataclass(frozen=True, slots=True)
class SignOff:
    """The signatures that hold for a record, oldest first.

    Where none holds any more, it has the latest one alone, and `changes` say what has voided it.
    """

    signatures: tuple[Signature, ...]
    changes: tuple[str, ...] = ()

    @property
    def state(self) -> RecordState:
        return RecordState.VOID if self.changes else RecordState.SIGNED

    @property
    def reviewers(self) -> list[str]:
        return list(dict.fromkeys(signature.reviewer for signature in self.signatures))
