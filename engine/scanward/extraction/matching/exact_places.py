"""Values that have an exact place on the sample. A number there is only as good as the proof that it is that place."""

from collections.abc import Sequence
from dataclasses import replace

from scanward.extraction.matching.state import Claim, State
from scanward.extraction.page_text import PageText
from scanward.extraction.registration.by_labels import Registration
from scanward.odl.tree import Constant, Item
from scanward.page import Box

NO_FIT = "the page does not lie like the template's sample, and no label shows that this is its place"
OTHER_LABEL = "the label “{}” is not where the sample has it"
OTHER_SIZE = "its print is of another size than on the sample"
# In heights of its print: how far a value may stand from its place, as one does after a shorter or longer neighbour.
SLIDE = 1.0
OFF_THE_LINE = 0.7
# The height of its print, against that of its place.
SMALLEST, LARGEST = 0.62, 1.7


def is_at_its_place(item: Item, box: Box, page_text: PageText, registration: Registration) -> bool:
    if not (item.at and page_text.on_sample):
        return True
    place = registration.scaled(item.at)
    return place.x_overlap(box) > -SLIDE * place.height and abs(place.cy - box.cy) < OFF_THE_LINE * place.height


def vouched_for(states: Sequence[State], page_text: PageText, registration: Registration) -> list[State]:
    """Each state is one passage of a template that has a sample. Values that lack the proof get a doubt."""
    differs = any(not claim.item.optional for state in states for claim in lost_labels(state.claims))
    return [
        state._replace(claims=tuple(_vouched(state.claims, page_text, registration, differs=differs)))
        for state in states
    ]


def lost_labels(claims: Sequence[Claim]) -> list[Claim]:
    return [
        claim for claim in claims if _is_label(claim) and not claim.span and (claim.item.optional or not claim.excused)
    ]


def is_another_form(claims: Sequence[Claim]) -> bool:
    """One blurred caption does not say so. It only puts its own values in doubt."""
    lost = lost_labels(claims)
    return any(not claim.item.optional for claim in lost) or 2 * len(lost) > sum(map(_is_label, claims))


def _is_label(claim: Claim) -> bool:
    return isinstance(claim.item.shape, Constant) and claim.item.at is not None


def _vouched(claims: Sequence[Claim], page_text: PageText, registration: Registration, *, differs: bool) -> list[Claim]:
    lost = next(iter(lost_labels(claims)), None)
    rows = {claim.span.row for claim in claims if claim.span and _is_label(claim)}

    def doubt_about(claim: Claim, place: Box) -> str:
        if lost:
            return OTHER_LABEL.format(lost.constant)
        labelled = claim.span.row in rows if claim.span else bool(rows)
        fits = page_text.on_sample is not None and not differs
        if page_text.on_sample and not rows and any(box.shared_area(place) for box in page_text.on_sample.unverified):
            fits = False
        if not (fits or labelled):
            return NO_FIT
        sized = claim.span is None or SMALLEST < claim.span.box.height / place.height < LARGEST
        return "" if sized or not page_text.on_sample else OTHER_SIZE

    return [
        replace(claim, doubt=claim.doubt or doubt_about(claim, registration.scaled(claim.item.at)))
        if claim.is_value and claim.item.at
        else claim
        for claim in claims
    ]
