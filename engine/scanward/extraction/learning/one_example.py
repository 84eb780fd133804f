"""What one example leaves open: a short value may be printed twice, and two fields may have the same value."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from scanward.extraction.learning.examples import Example
from scanward.extraction.learning.links import Link

COINCIDENCE = 5
"""A longer value that is printed twice is the same thing both times."""
LIKE_ITS_NAME, ITS_NAME = 0.5, 0.9


def in_typed_order(example: Example, links: Mapping[str, Link]) -> dict[str, Link]:
    """Fields with one value take its places in the order in which they were typed, unless a label names them."""
    renamed: dict[str, str] = {}
    for twins in _twins(example, links):
        renamed |= dict(zip(sorted(twins, key=lambda path: _position(links[path])), twins, strict=True))
    moved = (
        replace(link, path=renamed.get(path, path), follows=renamed.get(link.follows, link.follows))
        for path, link in links.items()
    )
    return {link.path: link for link in moved}


def left_open(example: Example, links: Mapping[str, Link]) -> Iterator[str]:
    """The fields whose place is a guess."""
    typed = [path for path in example.values if path in links]
    printed = sorted(typed, key=lambda path: _position(links[path]))
    for twins in _twins(example, links):
        # People type down the page. That vouches for a field that has the same neighbour on the page as in their list.
        strays = [path for path in twins if not (_beside(path, typed) & _beside(path, printed)) - _all_sides(twins)]
        yield from twins if len(strays) > 1 else ()
    taken = sum({link.spans[0].mask for link in links.values()})
    for path, link in links.items():
        guessed = "[" not in path and not link.follows and link.likeness < LIKE_ITS_NAME
        others = (span for span in example.places[path] if not span.mask & taken)
        if guessed and any(span.text == link.spans[0].text and len(span.text) <= COINCIDENCE for span in others):
            yield path


def _twins(example: Example, links: Mapping[str, Link]) -> Iterator[list[str]]:
    """In the order in which they were typed."""
    by_value: dict[str, list[str]] = {}
    for path, text in example.values.items():
        if path in links and "[" not in path and links[path].likeness < ITS_NAME:
            by_value.setdefault(text, []).append(path)
    return (paths for paths in by_value.values() if len(paths) > 1)


def _position(link: Link) -> tuple[int, int]:
    return link.spans[0].row.number, link.spans[0].start


def _beside(path: str, order: list[str]) -> set[tuple[int, str]]:
    at = order.index(path)
    return {(step, order[at + step]) for step in (-1, 1) if 0 <= at + step < len(order)}


def _all_sides(paths: list[str]) -> set[tuple[int, str]]:
    return {(step, path) for step in (-1, 1) for path in paths}
