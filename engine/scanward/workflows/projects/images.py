"""The pixels of a project's pages. Display, second readings and export all get them here, so boxes cannot drift."""

import base64
import threading
from collections import OrderedDict

import cv2

from scanward.errors import FileError
from scanward.formats.opening import open_source
from scanward.ocr.geometry.deskew import upright
from scanward.ocr.image import Image, resized
from scanward.page import Pose
from scanward.project import PageKey, Project

CACHED_BYTES, CACHED_IMAGES = 120_000_000, 3
THUMBNAIL_PIXELS, THUMBNAIL_QUALITY = 112, 80


def pose_of(project: Project, key: PageKey) -> Pose:
    frame = project.pages.frame(key)
    return frame.pose if frame else Pose(project.pages.info(key).turns or 0)


class PageImages:
    """The upright pages that were asked for last, for a caller that returns to them. Safe on any thread."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._recent: OrderedDict[tuple[PageKey, Pose], Image] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: PageKey) -> Image | None:
        """As `page_image`, but the image is shared, so it must not be changed."""
        pose = pose_of(self._project, key)
        with self._lock:
            if (key, pose) in self._recent:
                self._recent.move_to_end((key, pose))
                return self._recent[key, pose]
        image = posed_image(self._project, key, pose)
        if image is None:  # It may be an OCR file whose image has yet to be added again.
            return None
        with self._lock:
            self._recent[key, pose] = image
            while len(self._recent) > 1 and self._is_overfull():
                self._recent.popitem(last=False)
        return image

    def _is_overfull(self) -> bool:
        size = sum(image.nbytes for image in self._recent.values())
        return len(self._recent) > CACHED_IMAGES or size > CACHED_BYTES


def page_image(project: Project, key: PageKey) -> Image | None:
    """The upright page, decoded afresh; None for a file with no picture."""
    return posed_image(project, key, pose_of(project, key))


def posed_image(project: Project, key: PageKey, pose: Pose) -> Image | None:
    """The page turned and levelled by `pose`, decoded afresh."""
    path = project.documents.original(key.document)
    if not path.exists():
        raise FileError(path.name, "its copy is missing from the project. Add the file again")
    with open_source(path, project.passwords.get(key.document)) as source:
        image = source.image(key.index)
    return None if image is None else upright(image, pose)


def thumbnail(project: Project, document: str) -> bytes:
    """The first page as a small JPEG; empty for a file with no picture."""
    key = PageKey(document, 0)
    kept, pose = project.derived(key, "thumbnail"), pose_of(project, key)
    if (known := kept.get(str(pose.turns))) is not None:
        return base64.b64decode(known)
    image, content = posed_image(project, key, Pose(pose.turns)), b""
    if image is not None:
        height, width = image.shape[:2]
        scale = THUMBNAIL_PIXELS / max(width, height)
        small = cv2.cvtColor(resized(image, width * scale, height * scale), cv2.COLOR_RGB2BGR)
        content = cv2.imencode(".jpg", small, (cv2.IMWRITE_JPEG_QUALITY, THUMBNAIL_QUALITY))[1].tobytes()
    kept[str(pose.turns)] = base64.b64encode(content).decode()
    return content
