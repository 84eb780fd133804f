"""A page job on its way to another machine, and its answer on the way back.

Only the page travels: not its file, nor that file's name, password or metadata.
"""

import json
import multiprocessing
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import cv2
import numpy as np

from scanward import __version__
from scanward.errors import FileError, ReaderError, ScanwardError
from scanward.formats.extraction_json import extraction_from_dict, extraction_to_dict
from scanward.formats.notices import collected_notices
from scanward.formats.ocr_files.page_json import page_from_dict, page_to_dict
from scanward.formats.source import Source
from scanward.ocr.image import Image
from scanward.page import Box, Page
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.page_job import PageJob, PageResult, source_of


@dataclass(repr=False)
class LoosePage(Source):
    """One page apart from its file. It has the very pixels that the window will show, so boxes cannot drift."""

    png: bytes
    words: Page | None
    pictures: tuple[Box, ...]
    page_count: int = 1

    def image(self, index: int) -> Image:
        return np.asarray(cv2.imdecode(np.frombuffer(self.png, np.uint8), cv2.IMREAD_COLOR), np.uint8)

    def page(self, index: int) -> Page | None:
        return self.words

    def unread(self, index: int) -> tuple[Box, ...]:
        return self.pictures


def _new_key() -> bytes:
    from cryptography.fernet import Fernet  # It comes with the cluster extra.

    return bytes(Fernet.generate_key())


@dataclass(frozen=True, repr=False)
class Parcel:
    """A job as it travels, with the key for its answer.

    Dask logs the arguments of a task that fails, so this shows none of its content.
    """

    work: Callable[[PageJob], PageResult]
    job: PageJob
    seconds: float
    version: str = __version__
    key: bytes = field(default_factory=_new_key)

    def encrypted(self, data: bytes) -> bytes:
        """Dask may spill a task's result to disk, but never its arguments, among which is the key."""
        from cryptography.fernet import Fernet

        return bytes(Fernet(self.key).encrypt(data))

    def result_in(self, answer: bytes) -> PageResult:
        from cryptography.fernet import Fernet, InvalidToken

        try:
            content = json.loads(Fernet(self.key).decrypt(answer))
        except InvalidToken:
            raise ReaderError("the cluster's answer for this page was damaged on its way. Try it again") from None
        if "error" in content:
            raise ReaderError(content["error"])
        page, extraction = content["page"], content["extraction"]
        return PageResult(
            page and page_from_dict(page),
            extraction and extraction_from_dict(extraction),
            content["rereadings"],
            content["complete"],
            content["partial"],
        )


def packed(job: PageJob) -> PageJob | None:
    """The job in a form that needs no file. None for one that stays here, as a page that needs no reader does."""
    try:
        with collected_notices(), source_of(job) as source:
            loose = _loose(job, source)
    except FileError:  # The job itself says what is wrong, and what that means for the page.
        return None
    return replace(job, path=Path("page"), index=0, document="", password=None, source=loose) if loose else None


def _loose(job: PageJob, source: Source) -> LoosePage | None:
    index = job.index
    image = source.image(index) if job.from_ink or job.turns is not None else None
    words = source.page(index) if image is None else None
    pictures = source.unread(index) if words is not None else ()
    if words is not None and not pictures:
        return None
    image = source.image(index) if image is None else image
    assert image is not None, "a page has words or a picture"
    return LoosePage(_png(image), words, pictures)


def answer(parcel: Parcel) -> bytes | str:
    """Runs on a Dask worker, and gives that worker's version instead where it is not the sender's.

    The reader has a process of its own, as at home: a page that crashes or hangs it leaves the worker and its other
    pages alone, and onnxruntime starts with its telemetry off whatever the worker has loaded before.
    """
    if parcel.version != __version__:
        return __version__
    # Dask starts its workers as daemons, which may have no children lest those be orphaned. Ours end with their parent.
    multiprocessing.current_process().daemon = False
    try:
        content = _as_dict(workers.call(parcel.work, parcel.job, seconds=parcel.seconds, abandon=lambda: False))
    except ScanwardError as error:
        content = {"error": error.cause if isinstance(error, FileError) else str(error)}
    return parcel.encrypted(json.dumps(content).encode())


def _as_dict(result: PageResult) -> dict[str, object]:
    return {
        "page": result.page and page_to_dict(result.page),
        "extraction": result.extraction and extraction_to_dict(result.extraction),
        "rereadings": dict(result.rereadings),
        "complete": result.complete,
        "partial": result.partial,
    }


def _png(image: Image) -> bytes:
    """Most scans are grey, and one plane packs in a third of the time."""
    red, green, blue = cv2.split(image)
    return cv2.imencode(".png", red if np.array_equal(red, green) and np.array_equal(red, blue) else image)[1].tobytes()
