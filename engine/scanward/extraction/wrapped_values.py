"""One value from the lines of a wrapped cell, each of which has been checked by itself."""

from collections.abc import Sequence
from dataclasses import replace

import regex

from scanward.extraction.checks.evidence import IN_DOUBT, MISFIT
from scanward.extraction.field_types.kinds import described, interpret, kind_of
from scanward.extraction.matching.state import Claim
from scanward.extraction.values import Status, Value
from scanward.page import Box

_NO_SPACE = regex.compile(r"(?<=[^ ][/-]|\p{Han}|\()\n|\n(?=\p{Han}|\))")


def joined(claim: Claim, lines: Sequence[Value]) -> Value:
    shape = claim.item.shape
    seen, text = (_run_on([getattr(line, name) for line in lines], kind_of(shape)) for name in ("seen", "text"))
    typed = interpret(shape, text)
    doubted = next((line for line in lines if line.status is Status.REVIEW), None)
    misfit = typed.problem if typed else f"“{text}” is not {described(shape)}"
    several = "it is printed on several lines" if kind_of(shape) not in ("text", "range", "unit", "result") else ""
    reason = claim.doubt or misfit or several or (doubted.reason if doubted else "")
    confidence = min(*(line.confidence for line in lines), MISFIT if typed is None else IN_DOUBT if reason else 1.0)
    value = Value(claim.path, kind_of(shape), seen, text, typed.value if typed else "", Status.OK, confidence, reason)
    box, mark = Box.around(line.box for line in lines if line.box), doubted.mark if doubted else None
    if not reason:
        value = replace(value, reason=next((line.reason for line in lines if line.topics), ""))
    topics = tuple(dict.fromkeys(topic for line in lines for topic in line.topics))
    status = Status.REVIEW if reason else Status.OK
    return replace(value, status=status, box=box, unit=claim.item.unit, mark=mark, topics=topics)


def _run_on(lines: Sequence[str], kind: str) -> str:
    return "".join(lines) if kind == "unit" else _NO_SPACE.sub("", "\n".join(lines)).replace("\n", " ")
