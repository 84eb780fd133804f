"""Which parts of a page a template needs read."""

from collections.abc import Sequence

import numpy as np

from scanward.extraction.extractor import PageMatch
from scanward.extraction.matching.matcher import Match
from scanward.extraction.registration.by_labels import Registration
from scanward.odl.pages import template_pages
from scanward.odl.pen import pen_fields
from scanward.odl.resolve import resolved
from scanward.odl.tree import Formula, Item, Struct, Template, Zone
from scanward.page import Box

# Shares of the page's width: room for a page that lies a little otherwise than the sample.
MARGIN = 0.004
# A second form is suspected where this share of the first one's lines recur, each at least so wide.
RECURRING, LEAST_WIDTH = 0.65, 0.6
# How far a recurring line may be off: in heights of a line across and down, and as a slope.
SLACK, SKEW = (1.0, 0.5), 0.03
ANCHORS = 3


def _zones(item: Item) -> list[Zone] | None:
    """None where some item may stand anywhere."""
    if zone := item.zone or item.at:
        return [zone]
    if isinstance(item.shape, Formula):
        return []
    parts = [_zones(child) for child in item.shape.items] if isinstance(item.shape, Struct) else [None]
    return None if None in parts else [zone for part in parts for zone in part or ()]


def regions_to_read(template: Template, width: float, height: float) -> list[Box] | None:
    """Where the zones fall if the page lies as the sample did; None if the whole page is needed."""
    zones = None if pen_fields(template) else _zones(resolved(template))
    if zones is None or template.page is None or len(template_pages(template)) > 1:
        return None
    registration = Registration(template.page, 0, 0, (width / template.page[0], height / template.page[1]))
    return [registration.scaled(zone).padded(MARGIN * width, MARGIN * width) for zone in zones]


def suffices(page: PageMatch, areas: Sequence[Box], unread: Sequence[Box]) -> bool:
    """Whether a match on those areas alone has all it needs. `unread` are the lines of print that were left out."""
    found = page.fits[0].match
    zones = (found.registration.to_page(zone) for zone in _zones(resolved(found.template)) or ())
    # A line that only touches an area was read whole, which gives half a line more.
    reaches = (area.padded(found.page_text.line / 2, found.page_text.line / 2) for area in areas)
    covered = all(Box.around((zone, reach)) == reach for zone, reach in zip(zones, reaches, strict=True))
    lacking = any(claim.is_value and (claim.doubt or not (claim.span or claim.excused)) for claim in found.claims)
    alone = not page.parts and not _recurs(found, unread)
    return found.matches and bool(found.registration.anchors) and covered and not lacking and alone


def _recurs(found: Match, unread: Sequence[Box]) -> bool:
    """Whether lines begin elsewhere in the pattern in which the form's own do, as those of a second form would."""
    spans = [claim.span for claim in found.claims if claim.span and not claim.in_list]
    own = [span.box for span in spans if span.start in span.row.cell_starts]
    if not own or not unread:
        return False
    taken = sum({span.mask for span in spans})
    lines = [*unread, *(cell.box for row in found.page_text.rows for cell in row.cells() if not cell.mask & taken)]
    ours, theirs = (np.array([(box.x0, box.cy, box.width) for box in boxes]) for boxes in (own, lines))
    extent = Box.around(own)
    # Any one line may have been missed, so several take turns to say where the second form would lie.
    for anchor in ours[np.argsort(-ours[:, 2])[:ANCHORS]]:
        for offset in theirs[:, :2] - anchor[:2]:
            if extent.shared_area(extent.moved(*offset)):
                continue
            slack = found.page_text.line * np.array(SLACK) + SKEW * np.abs(ours[:, :2] - anchor[:2])[:, ::-1]
            near = (np.abs(theirs[None, :, :2] - ours[:, None, :2] - offset) < slack[:, None]).all(axis=2)
            long_enough = theirs[None, :, 2] > LEAST_WIDTH * ours[:, None, 2]
            if (near & long_enough).any(axis=1).mean() >= RECURRING:
                return True
    return False
