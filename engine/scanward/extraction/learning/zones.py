"""Zones with room to spare, for templates that are written by the program."""

from scanward.extraction.page_text import PageText
from scanward.odl.tree import Length, Zone
from scanward.page import Box


def zone_of(box: Box) -> Zone:
    return Zone(*(Length(max(round(edge), 0)) for edge in box.corners))


def roomy(box: Box, page_text: PageText, across: float, down: float) -> Box:
    """The box grown by up to so many lines each way, but no more than half-way to other print."""
    wide, tall = across * page_text.line, down * page_text.line
    left, up, right, below = wide, tall, wide, tall
    for word in (word.box for word in page_text.page.words if any(map(str.isalnum, word.text))):
        if box.contains(word.cx, word.cy):
            continue
        if word.y_overlap(box) > 0.4 * word.height:
            left = min(left, (box.x0 - word.x1) / 2) if word.cx < box.x0 else left
            right = min(right, (word.x0 - box.x1) / 2) if word.cx > box.x1 else right
        elif word.x_overlap(box) > 0:
            up = min(up, (box.y0 - word.y1) / 2) if word.cy < box.y0 else up
            below = min(below, (word.y0 - box.y1) / 2) if word.cy > box.y1 else below
    return Box(box.x0 - max(left, 0), box.y0 - max(up, 0), box.x1 + max(right, 0), box.y1 + max(below, 0))
