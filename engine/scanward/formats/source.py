"""What every input format offers."""

import io
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Self

from scanward.errors import FileError, ScanwardError
from scanward.formats.limits import MAX_FILE_BYTES, MAX_TEXT_BYTES, check_bytes
from scanward.formats.project_files import is_store_file
from scanward.native_libraries import load_problem
from scanward.page import Box, Page

if TYPE_CHECKING:
    from scanward.ocr.image import Image


class Source:
    """An open document. Pages count from 0 and are decoded only when asked for. Any thread may ask."""

    page_count: int = 0

    def image(self, index: int) -> "Image | None":
        """The page as the file means it to be shown, or None where the file has no picture."""
        return None

    def background(self, index: int) -> "Image | None":
        """`image` without the file's own text, where that can be left out."""
        return None

    def page(self, index: int) -> Page | None:
        """The file's own words in the pixels of `image`, or None where the page needs a reader."""
        return None

    def size(self, index: int) -> tuple[int, int]:
        """Width and height of `image`."""
        image = self.image(index)
        return (0, 0) if image is None else (image.shape[1], image.shape[0])

    def unread(self, index: int) -> tuple[Box, ...]:
        """On a page that has its own words, the large pictures that those words leave out."""
        return ()

    def close(self) -> None:
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


@dataclass(frozen=True, slots=True)
class Content:
    """A file's bytes: on disk at `path`, or in `data` where they came from inside the file at `path`."""

    path: Path
    data: bytes | None = None

    def open(self) -> BinaryIO:
        if self.data is not None:
            return io.BytesIO(self.data)
        if is_store_file(self.path):
            raise FileError(self.path, "is a part of a Scanward project, not a document")
        try:
            status = self.path.stat()
            if not stat.S_ISREG(status.st_mode):
                what = "a folder" if self.path.is_dir() else "a device or a pipe"
                raise FileError(self.path, f"is {what}, not a file")
            check_bytes(self.path, status.st_size, MAX_FILE_BYTES)
            return self.path.open("rb")
        except FileNotFoundError:
            raise FileError(self.path, "does not exist") from None
        except OSError as error:
            raise FileError(self.path, f"cannot be read: {error.strerror}") from error

    def head(self, size: int) -> bytes:
        with self.open() as file, decoding(self.path, "file"):
            return file.read(size)

    def whole(self, limit: int = MAX_TEXT_BYTES) -> bytes:
        with self.open() as file, decoding(self.path, "file"):
            check_bytes(self.path, file.seek(0, io.SEEK_END), limit)
            file.seek(0)
            return file.read()


@contextmanager
def decoding(path: Path, what: str) -> Iterator[None]:
    """Decoders raise anything on a damaged file, and their messages may quote it, so none is passed on."""
    try:
        yield
    except ScanwardError:
        raise
    except MemoryError:
        raise FileError(path, "needs more memory than is free. Close other programs, or split the file") from None
    except Exception as error:
        damaged = f"the {what} is damaged or cut short. Copy or export it again"
        raise FileError(path, load_problem(error) or damaged) from error
