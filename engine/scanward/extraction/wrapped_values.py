"""One value from the lines of a wrapped cell, each of which has been checked by itself."""

from collections.abc import Sequence

import regex

from scanward.extraction.checks.evidence import IN_DOUBT, MISFIT, PageEvidence
from scanward.extraction.checks.laboratory import doubt_about_unit
from scanward.extraction.field_types.kinds import described, interpret, kind_of
from scanward.extraction.matching.state import Claim
from scanward.extraction.values import Status, Value
from scanward.page import Box

_MAY_WRAP = ("text", "range", "unit", "result")
_NO_SPACE = regex.compile(r"(?<=[^ ][/-]|\p{Han}|\()\n|\n(?=\p{Han}|\))")


def joined(page: PageEvidence, claim: Claim, lines: Sequence[Value]) -> Value:
    """It is trusted only if each line is, and all of them together are a value of the field's kind."""
    shape, kind = claim.item.shape, kind_of(claim.item.shape)
    text = _run_on([line.text for line in lines], kind)
    typed = interpret(shape, text)
    doubted = next((line for line in lines if line.status is Status.REVIEW), None)
    unit_doubt = doubt_about_unit(page, claim, text)
    reasons = (
        claim.doubt,
        typed.problem if typed else f"“{text}” is not {described(shape)}",
        "" if kind in _MAY_WRAP else "it is printed on several lines",
        doubted.reason if doubted else "",
        unit_doubt.reason if unit_doubt else "",
    )
    doubt = next(filter(None, reasons), "")
    confidence = min(line.confidence for line in lines)
    if doubt:
        confidence = min(confidence, IN_DOUBT if typed else MISFIT)
    trusted_since = next((line.reason for line in lines if line.topics), "")
    return Value(
        claim.path,
        kind,
        _run_on([line.seen for line in lines], kind),
        text,
        typed.value if typed else "",
        Status.REVIEW if doubt else Status.OK,
        confidence,
        doubt or trusted_since,
        Box.around(line.box for line in lines if line.box),
        unit=claim.item.unit,
        mark=doubted.mark if doubted else None,
        topics=tuple(dict.fromkeys(topic for line in lines for topic in line.topics)),
    )


def _run_on(lines: Sequence[str], kind: str) -> str:
    return "".join(lines) if kind == "unit" else _NO_SPACE.sub("", "\n".join(lines)).replace("\n", " ")
