"""Keypoints of a picture, and the homographies that carry one picture's onto another's."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.geometry.deskew import Matrix, carried

MOST_KEYPOINTS = 1500
# Below SIFT's default, since a sample's print is smudged.
LEAST_CONTRAST = 0.012
# Lowe's test: the nearest descriptor must be this much nearer than the next.
RATIO = 0.92
FEWEST_PAIRS = 7
# Pixels by which a pair may miss a similarity, which knows no perspective, and a homography.
ROUGHLY, EXACTLY = 7.0, 2.5
TRIALS = 3000


@dataclass(frozen=True, slots=True)
class Keypoints:
    """Corners and blobs that can be found again at any size and angle, with their RootSIFT descriptors."""

    points: NDArray[np.float64]
    descriptors: NDArray[np.float32]


def keypoints_of(plane: NDArray[np.uint8]) -> Keypoints:
    found, descriptors = cv2.SIFT.create(MOST_KEYPOINTS, contrastThreshold=LEAST_CONTRAST).detectAndCompute(plane, None)
    if not found:
        return Keypoints(np.zeros((0, 2)), np.zeros((0, 128), np.float32))
    rooted = np.sqrt(descriptors / np.maximum(descriptors.sum(axis=1, keepdims=True), 1))
    return Keypoints(np.array([each.pt for each in found]), rooted.astype(np.float32))


def homographies(sample: Keypoints, page: Keypoints) -> Iterator[Matrix]:
    """From sample to page, best supported first. Each rests on pairs that the earlier ones left over.

    Most pairs are wrong, too many for RANSAC to draw four right ones. So a similarity is sought first, which takes two.
    """
    ours, theirs = _pairs(sample, page)
    while len(ours) >= FEWEST_PAIRS:
        similarity, marks = cv2.estimateAffinePartial2D(ours, theirs, None, cv2.RANSAC, ROUGHLY, TRIALS)
        if similarity is None or marks.sum() < FEWEST_PAIRS:
            return
        matrix, used = np.vstack([similarity, (0.0, 0, 1)]), marks.ravel() > 0
        for _ in range(2):
            near = np.hypot(*(carried(matrix, ours) - theirs).T) < 2 * ROUGHLY
            exact, marks = cv2.findHomography(ours[near], theirs[near], cv2.USAC_MAGSAC, EXACTLY, maxIters=TRIALS)
            if exact is None or marks.sum() < 2 * FEWEST_PAIRS:
                break
            matrix, used = exact, used | near
        yield np.asarray(matrix, np.float64)
        ours, theirs = ours[~used], theirs[~used]


def _pairs(sample: Keypoints, page: Keypoints) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each keypoint of the page seeks its twin in the sample, so that a form that is there twice is found twice."""
    if min(len(sample.points), len(page.points)) < FEWEST_PAIRS:
        return sample.points[:0], page.points[:0]
    distances = np.maximum(2 - 2 * page.descriptors @ sample.descriptors.T, 0)
    rows, nearest = np.arange(len(distances)), distances.argmin(axis=1)
    least = distances[rows, nearest]
    distances[rows, nearest] = np.inf
    clear = least < RATIO**2 * distances.min(axis=1)
    return sample.points[nearest[clear]], page.points[clear]
