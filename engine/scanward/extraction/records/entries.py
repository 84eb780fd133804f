"""A record's values while it is being put together, each with the place that it came from."""

from dataclasses import dataclass, replace

from scanward.extraction.values import Status, Value

IN_DOUBT = 0.5


@dataclass(frozen=True, slots=True)
class Entry:
    """A value of a record. It is number `position` in the record's section number `section`, counted from 0.

    One that was computed, or stands for a missing page, has no position. A `held` value is in doubt, but another
    question stands for it. A `repeat` is a field printed once more on another page: it is checked, and not exported.
    One that is `withheld` shows nothing, because its page is missing or may be another patient's.
    """

    value: Value
    section: int
    position: int | None
    held: bool = False
    repeat: bool = False
    withheld: bool = False

    @property
    def asked(self) -> bool:
        return self.value.status is Status.REVIEW and not self.held

    def doubted(self, reason: str, *, held: bool) -> "Entry":
        confidence = min(self.value.confidence, IN_DOUBT)
        value = replace(self.value, status=Status.REVIEW, reason=reason, confidence=confidence)
        return replace(self, value=value, held=held)

    def withholding(self, reason: str) -> "Entry":
        emptied = replace(self.value, seen="", text="", value="", candidates=(), confidence=0.0)
        return replace(self, value=emptied, withheld=True).doubted(reason, held=True)
