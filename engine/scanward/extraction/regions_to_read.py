"""Which parts of a page a template needs read."""

from collections.abc import Sequence

from scanward.extraction.extractor import PageMatch
from scanward.extraction.registration.by_labels import Registration
from scanward.odl.resolve import resolved
from scanward.odl.tree import Formula, Item, Struct, Template, Zone
from scanward.page import Box

# Shares of the page's width: room for a page that lies a little otherwise than the sample.
MARGIN = 0.004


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
    zones = _zones(resolved(template))
    if zones is None or template.page is None:
        return None
    frame = Registration(template.page, 0, 0, (width / template.page[0], height / template.page[1]))
    return [frame.scaled(zone).padded(MARGIN * width, MARGIN * width) for zone in zones]


def suffices(page: PageMatch, areas: Sequence[Box], unread: Sequence[Box]) -> bool:
    """Whether a match on those areas alone has all it needs. `unread` are the lines of print that were left out."""
    found = page.matches[0]
    zones = (found.frame.to_page(zone) for zone in _zones(resolved(found.template)) or ())
    # A line that only touches an area was read whole, which gives half a line more.
    reaches = (area.padded(found.sheet.line / 2, found.sheet.line / 2) for area in areas)
    covered = all(Box.around((zone, reach)) == reach for zone, reach in zip(zones, reaches, strict=True))
    lacking = any(claim.is_value and (claim.doubt or not (claim.span or claim.excused)) for claim in found.claims)
    return found.matches and bool(found.frame.pins) and covered and not lacking
