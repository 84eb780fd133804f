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


Files = Annotated[
    list[Path], typer.Argument(metavar="FILE", help="Scans, PDFs or other documents, or folders of them.")
]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="PATH", help="Save the result here, instead of printing it.")
]
ReaderChoice = Annotated[ReaderName, typer.Option("--reader", help="Which program reads the scans. auto means PP-OCR.")]
Language = Annotated[
    str, typer.Option("--lang", metavar="CODE", help="The documents' language: en, fr, nl or one of Tesseract's codes.")
]
PasswordFile = Annotated[
    Path | None,
    typer.Option(
        "--password-file", metavar="PATH", help="A text file whose first line is the password of protected PDFs."
    ),
]
