"""Samples that a template's file names by a path."""

import io
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from scanward.errors import FileError, ScanwardError
from scanward.extraction.samples.urls import is_url, picture_in, url_of
from scanward.formats.opening import open_source
from scanward.formats.source import Content
from scanward.odl.tree import Template

_PNG_OR_JPEG = (b"\x89PNG", b"\xff\xd8\xff")


def with_samples_inside(template: Template, path: Path) -> Template:
    """`path` is the template's file. A page that it names is taken to be a filled-in one."""
    return replace(template, samples=tuple(_loaded(sample, path) if sample else "" for sample in template.samples))


def _loaded(sample: str, path: Path) -> str:
    try:
        if is_url(sample):
            picture_in(sample)
            return sample
        return url_of(_picture(_beside(path, sample)), filled=True)
    except FileError as error:
        raise FileError(path, f"its sample “{sample}” {error.cause}") from error
    except ScanwardError as error:
        raise FileError(path, str(error)) from error


def _beside(path: Path, name: str) -> Path:
    """A template from someone else must not draw in any picture on the machine."""
    relative = PureWindowsPath(name)
    if relative.anchor or ".." in relative.parts or "\0" in name:
        raise FileError(path, "must lie in the template's folder, or in one inside it")
    return path.parent.joinpath(*relative.parts)


def _picture(path: Path) -> bytes:
    content = Content(path)
    if content.head(4).startswith(_PNG_OR_JPEG):
        return content.whole()
    from PIL import Image

    with open_source(path, None) as source:
        image = source.image(0)
    if image is None:
        raise FileError(path, "has no picture")
    encoded = io.BytesIO()
    Image.fromarray(image).save(encoded, "PNG", compress_level=1)
    return encoded.getvalue()
