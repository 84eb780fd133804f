"""A grid of boxes also fits its sample when it is a row or a column out. These are the steps by which it may slip."""

from collections.abc import Sequence

import numpy as np

from scanward.page import Box

FEWEST_REPEATS, MOST_BOXES = 3, 400
SAME = 0.3
"""Of a box's height."""


def steps_between(boxes: Sequence[Box]) -> list[tuple[float, float]]:
    """The usual step from a box to the next of its size: across and down, as far as there is one."""
    if len(boxes) <= FEWEST_REPEATS:
        return []
    middles = np.array([(box.cx, box.cy) for box in boxes[:MOST_BOXES]])
    sizes = np.array([(box.width, box.height) for box in boxes[:MOST_BOXES]])
    slack = SAME * sizes[:, 1:]
    apart = middles[None] - middles[:, None]
    alike = np.abs(sizes[None] - sizes[:, None]).max(axis=2) < slack
    steps = []
    for along, across in ((0, 1), (1, 0)):
        in_line = alike & (np.abs(apart[..., across]) < slack) & (apart[..., along] > slack)
        nearest = np.where(in_line, apart[..., along], np.inf).min(axis=1)
        if len(found := np.sort(nearest[np.isfinite(nearest)])) >= FEWEST_REPEATS:
            step = float(found[len(found) // 2])
            steps.append((0.0, step) if along else (step, 0.0))
    return steps
