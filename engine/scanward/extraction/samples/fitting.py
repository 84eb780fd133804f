"""Laying a page on a sample: a first guess from keypoints, made exact and verified tile by tile."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.extraction.samples.keypoints import homographies
from scanward.extraction.samples.pictures import SAMPLES_IN_MEMORY, RegistrationImage, detail_of
from scanward.extraction.samples.repeats import steps_between
from scanward.ocr.geometry.deskew import Matrix, carried, inverse, scaling, shifting, warped
from scanward.ocr.image import Image, Plane, crop, resized
from scanward.page import Box

Points = NDArray[np.float64]
Focus = tuple[Box, ...]
"""The boxes of a sample that hold the template's labels and values."""

# In coarse pixels: half a tile's side, how far from its place it is sought, and how far off it may end up.
TILE, REACH, TOLERANCE = 12, 6, 1.5
EXACT = 0.2
"""The same, for a page that a device has drawn."""
MOST_TILES, FEWEST_TILES = 120, 8
FAINTEST_TILE = 0.01
"""A share of the strongest corner."""
ALIKE = 0.62
"""The correlation from which a tile counts as found."""
# Shares of the tiles that must be found: for any fit, and for one so good that no better is sought.
LEAST_SHARE, CLEAR_SHARE = 0.22, 0.5
AS_GOOD = 0.95
"""A plain shift is preferred to a homography if it has this share of its support."""
GUESSES, ROUNDS = 3, 4
# A photo from the side shrinks one edge against another, but not by more than this.
MOST_DISTORTION = 2.5
# A page within this many pixels of a plain shift is not resampled, which would blur it.
SHIFTED = 1.5
NEAR_TILES, FEWEST_NEAR = 8, 3
# For a guess without keypoints: the width at which pictures are compared, the sizes tried, and the least likeness.
OUTLINE_PIXELS, OUTLINE_SIZES, OUTLINE_ALIKE = 150, np.geomspace(0.75, 1.3, 15), 0.2


@dataclass(frozen=True, eq=False)
class SampleFit:
    """How a page lies on a sample. `matrix` carries the sample's pixels to the page's.

    `tiles` are the middles of the sample's tiles that fall on the page. For each, `offsets` says how far from there
    it was found, in the sample's pixels, or NaN if it was not; and `in_focus` whether it lies by the values.
    """

    sample: RegistrationImage
    matrix: Matrix
    tiles: Points
    offsets: Points
    in_focus: NDArray[np.bool_]
    focus: Focus

    @property
    def found(self) -> NDArray[np.bool_]:
        return np.asarray(~np.isnan(self.offsets[:, 0]))

    @property
    def share(self) -> float:
        """Of the form as a whole or of the part by the values, since a trace or a scan may fill the rest."""
        focused = self.found[self.in_focus]
        return float(max(self.found.mean(), focused.mean() if focused.sum() >= 2 * FEWEST_TILES else 0))

    @property
    def enlargement(self) -> float:
        """The page's pixels to one of the sample's."""
        area = cv2.contourArea(carried(self.matrix, _corners(self.sample)).astype(np.float32))
        return math.sqrt(area / (self.sample.width * self.sample.height))

    def registered(self, image: Image, scale: float = 1.0) -> Image:
        """The page's image as the sample lies, at `scale` times the sample's size."""
        size = round(self.sample.width * scale), round(self.sample.height * scale)
        return warped(image, inverse(self.matrix @ scaling(1 / scale)), size)

    def offset_near(self, box: Box) -> tuple[float, float]:
        """How far the print round a box of the sample has moved beyond `matrix`, as it does on curled paper."""
        near = [at for at in self._nearest_first(box) if self.found[at]][:NEAR_TILES]
        across, down = np.median(self.offsets[near], axis=0)
        return float(across), float(down)

    def holds_near(self, box: Box) -> bool:
        """Whether the form round a box of the sample was found. What is in the box varies, and says nothing."""
        around = [at for at in self._nearest_first(box) if not box.contains(*self.tiles[at])]
        return bool(self.found[around[: 2 * NEAR_TILES]].sum() >= FEWEST_NEAR)

    def _nearest_first(self, box: Box) -> NDArray[np.intp]:
        nearest = np.clip(self.tiles, (box.x0, box.y0), (box.x1, box.y1))
        return np.argsort(np.hypot(*(self.tiles - nearest).T), kind="stable")


def fit_to(sample: RegistrationImage, page: RegistrationImage, focus: Focus = ()) -> SampleFit | None:
    """None where the page does not show the sample's form. It may lie any way up."""
    as_it_lies = _refined(sample, page, scaling(page.width / sample.width), focus)
    steps = steps_between(focus)
    # A typed grid that a further line has pushed down by a row lies as exactly as one that is in its place.
    if as_it_lies and len(steps) <= 1 and _is_exact(as_it_lies):
        return as_it_lies
    if steps:
        guesses = chain(_guesses(sample, page), _by_outline(sample, page))
        guessed = (_refined(sample, page, guess, focus) for guess in guesses)
        return _best_of_grid(filter(None, [as_it_lies, *guessed]), page, steps)
    if as_it_lies and as_it_lies.share >= CLEAR_SHARE:
        return as_it_lies
    fits = [as_it_lies] if as_it_lies else []
    for guess in chain(_guesses(sample, page), _by_outline(sample, page)):
        fits += filter(None, [_refined(sample, page, guess, focus)])
        if fits and fits[-1].share >= CLEAR_SHARE:
            break
    return max(fits, key=lambda fit: fit.found.sum(), default=None)


def _is_exact(fit: SampleFit) -> bool:
    """A device's own output lies on its sample to a fraction of a pixel, as no scan that is a row out does."""
    misses = np.hypot(*fit.offsets[fit.found].T) * fit.sample.scale
    return bool(np.allclose(fit.matrix, np.eye(3)) and np.count_nonzero(misses < EXACT) >= 3 * FEWEST_TILES)


def _best_of_grid(
    fits: Iterable[SampleFit], page: RegistrationImage, steps: Sequence[tuple[float, float]]
) -> SampleFit | None:
    """Most of a grid fits a step out as well, so no fit is taken until its neighbours have been tried."""
    best = max(fits, key=lambda fit: fit.found.sum(), default=None)
    for across, down in (*steps, *((-x, -y) for x, y in steps)):
        shift = shifting(across, down)
        while best and (other := _refined(best.sample, page, best.matrix @ shift, best.focus)):
            if other.found.sum() <= best.found.sum():
                break
            best = other
    return best


def shows_it_again(fit: SampleFit, page: RegistrationImage) -> bool:
    """Whether the page has a second form of the same kind, clear of the one that was fitted."""
    first = _extent(fit)
    if 2 * first.area > page.width * page.height:
        return False
    others = filter(None, (_refined(fit.sample, page, guess, fit.focus) for guess in _guesses(fit.sample, page)))
    return any(2 * other.share > fit.share and 4 * _extent(other).shared_area(first) < first.area for other in others)


def _extent(fit: SampleFit) -> Box:
    points = carried(fit.matrix, fit.tiles[fit.found])
    return Box(*points.min(axis=0), *points.max(axis=0))


def _guesses(sample: RegistrationImage, page: RegistrationImage) -> list[Matrix]:
    found = islice(homographies(sample.keypoints, page.keypoints), GUESSES)
    return [scaling(1 / page.scale) @ each @ scaling(sample.scale) for each in found]


def _by_outline(sample: RegistrationImage, page: RegistrationImage) -> Iterator[Matrix]:
    """A sample from one blurred photo has few keypoints. Its broad shapes still show a shift and a change of size."""
    shrink = OUTLINE_PIXELS / page.coarse.shape[1]
    theirs = detail_of(resized(page.coarse, OUTLINE_PIXELS, len(page.coarse) * shrink))
    margin, trials = OUTLINE_PIXELS // 5, []
    theirs = np.pad(theirs, margin)
    for size in OUTLINE_SIZES:
        width = OUTLINE_PIXELS * size
        ours = detail_of(resized(sample.coarse, width, width * sample.height / sample.width))
        if all(a <= b for a, b in zip(ours.shape, theirs.shape, strict=True)):
            likeness, x, y = best_place(ours, theirs)
            placed = np.array(
                [[ours.shape[1] / sample.width, 0, x - margin], [0, len(ours) / sample.height, y - margin], [0, 0, 1]]
            )
            trials.append((likeness, scaling(page.width / OUTLINE_PIXELS) @ placed))
    likeness, best = max(trials, key=lambda trial: trial[0], default=(0.0, np.eye(3)))
    if likeness > OUTLINE_ALIKE:
        yield best


def _refined(sample: RegistrationImage, page: RegistrationImage, guess: Matrix, focus: Focus) -> SampleFit | None:
    """The guess made exact, or None if too few tiles bear it out. Each round may bring more within reach."""
    to_coarse, matrix = _coarse_scaling(sample), guess
    for _ in range(ROUNDS):
        if not _is_plausible(matrix, sample):
            return None
        tiles, offsets = _tile_offsets(sample, page, matrix, _tiles(sample, focus))
        found = ~np.isnan(offsets[:, 0])
        if found.sum() < FEWEST_TILES:
            return None
        step = _step(tiles[found], tiles[found] + offsets[found])
        matrix = matrix @ inverse(to_coarse) @ step @ to_coarse
        offsets = tiles + offsets - carried(step, tiles)
        if np.abs(carried(step, tiles) - tiles).max() < TOLERANCE:
            break
    offsets[~(np.hypot(*offsets.T) <= TOLERANCE)] = np.nan
    in_focus = _focus_mask(sample, focus)[tiles[:, 1].astype(int), tiles[:, 0].astype(int)] > 0
    matrix = _snapped(matrix, sample, tiles[found])
    fit = SampleFit(sample, matrix, tiles / sample.scale, offsets / sample.scale, in_focus, focus)
    holds = fit.found.sum() >= FEWEST_TILES and fit.share >= LEAST_SHARE
    return fit if holds and _is_plausible(matrix, sample) else None


def _step(before: Points, after: Points) -> Matrix:
    """Tiles in one corner of the page say nothing of perspective, so a plain shift is taken where it does as well."""
    shift = shifting(*np.median(after - before, axis=0))
    full, _ = cv2.findHomography(before, after, cv2.USAC_MAGSAC, TOLERANCE / 2)
    if full is None:
        return shift

    def support(matrix: Matrix) -> float:
        return float(np.maximum(1 - np.hypot(*(carried(matrix, before) - after).T) / TOLERANCE, 0).sum())

    return shift if support(shift) >= AS_GOOD * support(np.asarray(full)) else np.asarray(full, np.float64)


def _tile_offsets(
    sample: RegistrationImage, page: RegistrationImage, matrix: Matrix, tiles: Points
) -> tuple[Points, Points]:
    """The tiles that fall on the page, and their offsets, in coarse pixels of the sample."""
    height, width = sample.coarse.shape
    to_page = _coarse_scaling(page) @ matrix @ inverse(_coarse_scaling(sample))
    laid = np.pad(detail_of(warped(page.coarse, inverse(to_page), (width, height))), REACH)
    on_page = carried(to_page, tiles)
    tiles = tiles[((on_page > 0) & (on_page < page.coarse.shape[::-1])).all(axis=1)]
    offsets = np.full(tiles.shape, np.nan)
    for at, (x, y) in enumerate(tiles.astype(int)):
        left, top = max(x - TILE, 0), max(y - TILE, 0)
        tile = sample.detail[top : y + TILE, left : x + TILE]
        around = laid[top : top + tile.shape[0] + 2 * REACH, left : left + tile.shape[1] + 2 * REACH]
        likeness, across, down = best_place(tile, around)
        if likeness >= ALIKE and max(abs(across - REACH), abs(down - REACH)) < REACH:
            offsets[at] = across - REACH, down - REACH
    return tiles, offsets


def best_place(part: Plane, around: Plane) -> tuple[float, float, float]:
    """The highest correlation of `part` within `around`, and its corner's place there to a fraction of a pixel."""
    scores = np.asarray(cv2.matchTemplate(around, part, cv2.TM_CCOEFF_NORMED), np.float32)
    _, best, _, (x, y) = cv2.minMaxLoc(scores)
    return best, x + _peak(scores[y, max(x - 1, 0) : x + 2]), y + _peak(scores[max(y - 1, 0) : y + 2, x])


def _peak(scores: NDArray[np.floating]) -> float:
    """Where a parabola through three scores is highest, from the middle one."""
    if len(scores) < 3:
        return 0.0
    before, middle, after = map(float, scores)
    bend = before - 2 * middle + after
    return (before - after) / (2 * bend) if bend < 0 else 0.0


@lru_cache(maxsize=SAMPLES_IN_MEMORY)
def _tiles(sample: RegistrationImage, focus: Focus) -> Points:
    """Where the sample has shape in both directions. A tile on a plain line would slide along it."""
    inside = _focus_mask(sample, focus)
    corners = (
        cv2.goodFeaturesToTrack(sample.detail, MOST_TILES, FAINTEST_TILE, TILE, mask=mask, blockSize=TILE // 2 + 1)
        for mask in (inside, 1 - inside)
    )
    return np.concatenate([np.zeros((0, 2)), *(each.reshape(-1, 2) for each in corners if each is not None)])


def _focus_mask(sample: RegistrationImage, focus: Focus) -> NDArray[np.uint8]:
    mask = np.zeros_like(sample.coarse)
    for box in focus:
        crop(mask, box.scaled(sample.scale).padded(TILE, TILE))[:] = 1
    return mask


def _is_plausible(matrix: Matrix, sample: RegistrationImage) -> bool:
    """Neither mirrored, folded nor crushed."""
    corners = _corners(sample)
    depths = np.column_stack([corners, np.ones(4)]) @ matrix[2]
    if not np.isfinite(matrix).all() or depths.min() * depths.max() <= 0:
        return False
    outline = carried(matrix, corners)
    stretches = np.hypot(*(outline - np.roll(outline, 1, axis=0)).T) / ((sample.height, sample.width) * 2)
    upright = cv2.contourArea(outline.astype(np.float32), oriented=True) > 0
    return bool(upright and stretches.max() < MOST_DISTORTION * stretches.min())


def _snapped(matrix: Matrix, sample: RegistrationImage, coarse_tiles: Points) -> Matrix:
    tiles = coarse_tiles / sample.scale
    moves = carried(matrix, tiles) - tiles
    shift = np.round(np.median(moves, axis=0))
    return shifting(*shift) if np.abs(moves - shift).max() < SHIFTED else matrix


def _corners(picture: RegistrationImage) -> Points:
    return np.array([[0.0, 0], [picture.width, 0], [picture.width, picture.height], [0, picture.height]])


def _coarse_scaling(picture: RegistrationImage) -> Matrix:
    height, width = picture.coarse.shape
    return np.diag([width / picture.width, height / picture.height, 1.0])
