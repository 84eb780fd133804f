"""Arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class ReaderName(StrEnum):
    """The choices of `--reader`."""

    AUTO = "auto"
    PPOCR = "ppocr"
    TESSERACT = "tesseract"


Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Files, or folders of them.")]
Out = Annotated[Path | None, typer.Option("--out", help="Write here, not to standard output.")]
ReaderChoice = Annotated[ReaderName, typer.Option("--reader", help="The reader for scans; auto is PP-OCR.")]
Language = Annotated[str, typer.Option("--lang", metavar="CODE", help="en, fr, nl or one of Tesseract's codes.")]
PasswordFile = Annotated[
    Path | None, typer.Option("--password-file", help="A file whose first line opens protected PDFs.")
]
