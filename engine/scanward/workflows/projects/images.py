"""The pixels of a project's pages. Display, second readings and export all get them here, so boxes cannot drift."""

import base64
import threading
from collections import OrderedDict
from weakref import WeakKeyDictionary

import cv2

from scanward.errors import FileError
from scanward.formats.opening import open_source
from scanward.ocr.deskew import upright
from scanward.ocr.image import Image, resized
from scanward.page import Pose
from scanward.project import PageKey, Project

CACHED_BYTES, CACHED_IMAGES = 120_000_000, 8
THUMBNAIL_PIXELS, THUMBNAIL_QUALITY = 112, 80

_recent: WeakKeyDictionary[Project, OrderedDict[tuple[PageKey, Pose], Image]] = WeakKeyDictionary()
_recent_lock = threading.Lock()


def pose_of(project: Project, key: PageKey) -> Pose:
    frame = project.pages.frame(key)
    return frame.pose if frame else Pose(project.pages.info(key).turns or 0)


def page_image(project: Project, key: PageKey) -> Image | None:
    """The upright page, or None for a file with no picture. It is shared, so it must not be changed."""
    pose = pose_of(project, key)
    with _recent_lock:
        recent = _recent.setdefault(project, OrderedDict())
        if (key, pose) in recent:
            recent.move_to_end((key, pose))
            return recent[key, pose]
    image = posed_image(project, key, pose)
    if image is None:  # It may be an OCR file whose image has yet to be added again.
        return None
    with _recent_lock:
        recent[key, pose] = image
        while len(recent) > CACHED_IMAGES or (
            len(recent) > 1 and sum(one.nbytes for one in recent.values()) > CACHED_BYTES
        ):
            recent.popitem(last=False)
    return image


def posed_image(project: Project, key: PageKey, pose: Pose) -> Image | None:
    """Decoded afresh, for a caller that keeps its own copy."""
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
