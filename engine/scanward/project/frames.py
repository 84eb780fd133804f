"""Carries a place on a page from one pose to another, so that decisions outlive turning and reading again."""

import json
from dataclasses import dataclass, replace
from functools import lru_cache

from scanward.page import Box, Page, Pose

SIZING_ROUNDS = 12


@dataclass(frozen=True, slots=True)
class Frame:
    """The upright page that a box refers to."""

    width: float
    height: float
    pose: Pose

    @staticmethod
    def of(page: Page) -> "Frame":
        return Frame(page.width, page.height, page.pose)

    def to_json(self) -> str:
        pose = self.pose
        return json.dumps([float(self.width), float(self.height), pose.turns, float(pose.skew), float(pose.keystone)])

    @staticmethod
    @lru_cache(maxsize=256)
    def from_json(text: str) -> "Frame":
        width, height, turns, skew, keystone = json.loads(text)
        return Frame(width, height, Pose(turns, skew, keystone))


def carried(box: Box, old: Frame, new: Frame) -> Box:
    """The box over the same ink in the `new` frame.

    It keeps its size, where the box round its corners would grow with every change of skew.
    """
    if old.pose == new.pose:
        return box
    x, y, depth = (float(a * box.cx + b * box.cy + c) for a, b, c in _between(old, new))
    width, height = (box.height, box.width) if (new.pose.turns - old.pose.turns) % 2 else (box.width, box.height)
    return Box(x, y, x, y).scaled(1 / depth).padded(width / 2, height / 2)


@lru_cache(maxsize=16)
def _between(old: Frame, new: Frame) -> list[list[float]]:
    """The homography from one frame's pixels to the other's."""
    import numpy as np

    from scanward.ocr.geometry.deskew import transform

    # Levelling grows a page. The size of the file's image is what grows to the size that is known.
    width, height, level = round(old.width), round(old.height), replace(old.pose, turns=0)
    for _ in range(SIZING_ROUNDS):
        _, grown_width, grown_height = transform(width, height, level)
        width, height = (
            max(round(width + old.width - grown_width), 1),
            max(round(height + old.height - grown_height), 1),
        )
    size = (height, width) if old.pose.turns % 2 else (width, height)
    matrix: list[list[float]] = (transform(*size, new.pose)[0] @ np.linalg.inv(transform(*size, old.pose)[0])).tolist()
    return matrix


def turned(page: Page, turns: int) -> Page:
    """The same words on the page's image at `turns` quarter turns."""
    old = Frame.of(page)
    width, height = (page.height, page.width) if (turns - page.pose.turns) % 2 else (page.width, page.height)
    new = Frame(width, height, Pose(turns, page.pose.skew))
    words = tuple(replace(word, box=carried(word.box, old, new), glyphs=()) for word in page.words)
    return Page(width, height, words, page.reader, new.pose)
