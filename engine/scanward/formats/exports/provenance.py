"""What an export says of the people behind its values."""

from dataclasses import dataclass
from typing import NamedTuple

CONFIDENCE = 0.95


@dataclass(frozen=True, slots=True)
class SpotCheck:
    """How a random sample of the trusted values fared. One that a person finds unreadable counts as wrong."""

    trusted: int
    drawn: int
    checked: int
    wrong: int

    @property
    def is_finished(self) -> bool:
        return self.checked >= self.drawn

    @property
    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's, which holds for small samples and for no errors at all."""
        from scipy.special import betaincinv

        tail, wrong, right = (1 - CONFIDENCE) / 2, self.wrong, self.checked - self.wrong
        low = float(betaincinv(wrong, right + 1, tail)) if wrong else 0.0
        return low, float(betaincinv(wrong + 1, right, 1 - tail)) if right else 1.0

    @property
    def summary(self) -> str:
        if not self.is_finished:
            return f"{self.checked} of {self.drawn} sampled values are checked; the rest wait in the queue."
        low, high = self.interval
        return (
            f"{self.wrong} wrong in a random {self.checked} of {self.trusted} trusted values: an error rate of "
            f"{self.wrong / self.checked:.1%} ({CONFIDENCE:.0%} confidence interval {low:.1%} to {high:.1%})."
        )


class Provenance(NamedTuple):
    """Who settled a value and when, in UTC; and what came of it if it was drawn for a spot check."""

    reviewer: str = ""
    time: str = ""
    spot_check: str = ""


NOBODY = Provenance()
