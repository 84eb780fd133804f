"""What every check is given, and what it answers. A value is trusted only if no check has a doubt."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from scanward.correction.confusions import Confusions
from scanward.extraction.checks.reading.votes import Vote
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import kind_as_printed
from scanward.extraction.matching.matcher import Match
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span
from scanward.extraction.topics import NO_TOPIC, Topic
from scanward.ocr.rereading import Rereader
from scanward.page import Box

T = TypeVar("T")

# Rough chances that such values are right; tests/benchmarks/field_baselines.py shows how they hold.
IN_DOUBT, OUT_OF_BOUNDS, MISFIT, EMPTY_IN_DOUBT, EMPTY = 0.7, 0.6, 0.1, 0.3, 0.99


@dataclass(frozen=True, slots=True)
class Doubt:
    """Why a check cannot say yes, in words for a reviewer.

    `mark` is the ink that caused it. `proposal` is a text to show in the value's place, and `candidates` are others to
    offer. `confidence` is the most that the value can have with this doubt.

    `topic` is what it is about, where people's confirmations may lift it. A check gives only its first doubt, so a
    topic must cover all else that the check would have said.
    """

    reason: str
    mark: Box | None = None
    proposal: Fit | None = None
    candidates: tuple[str, ...] = ()
    confidence: float = IN_DOUBT
    topic: Topic = NO_TOPIC


@dataclass(frozen=True)
class PageEvidence:
    """All that is known of one form on a page. It has no `rereader` where there is no picture."""

    match: Match
    rereader: Rereader | None
    confusions: Confusions
    _studies: dict[object, Any] = field(default_factory=dict)

    def studied(self, study: Callable[["PageEvidence"], T]) -> T:
        """What `study` makes of the page, worked out once for all its values."""
        if study not in self._studies:
            self._studies[study] = study(self)
        result: T = self._studies[study]
        return result


@dataclass(frozen=True, slots=True)
class Finding:
    """A value as the matcher and the readers have it. `fit` is the text that won the `votes`, by `confidence`.

    `outvoted` are the texts that lost, likeliest first.
    """

    page: PageEvidence
    claim: Claim
    span: Span
    fit: Fit
    votes: Sequence[Vote]
    confidence: float
    outvoted: tuple[str, ...] = ()

    @property
    def kind(self) -> str:
        """The kind that checks go by: a result with a number counts as `float`, and one in words as `text`."""
        return kind_as_printed(self.claim.item.shape, self.fit.text)


Check = Callable[[Finding], Doubt | None]
"""None says yes. A check may raise UncheckedError, which counts as a doubt."""
