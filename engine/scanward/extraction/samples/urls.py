"""A sample as the text that a template holds: a `data:` URL."""

import base64
import binascii
import re

from scanward.errors import ScanwardError

_HEAD = re.compile(r"data:image/(?:png|jpeg)(;page=filled)?;base64,")
_PNG_SIGNATURE = b"\x89PNG"
DAMAGED = "the template's sample picture is damaged. Export the template again, or remove its `sample` line"


def is_url(sample: str) -> bool:
    return sample.startswith("data:")


def is_filled(url: str) -> bool:
    """Whether it is a whole filled-in page, which must be blanked before it is stored or passed on."""
    head = _HEAD.match(url)
    return bool(head and head[1])


def url_of(picture: bytes, *, filled: bool = False) -> str:
    """`picture` is a PNG or JPEG file's content."""
    kind = "png" if picture.startswith(_PNG_SIGNATURE) else "jpeg"
    return f"data:image/{kind}{';page=filled' * filled};base64,{base64.b64encode(picture).decode()}"


def picture_in(url: str) -> bytes:
    head = _HEAD.match(url)
    if head is None:
        raise ScanwardError(DAMAGED)
    try:
        return base64.b64decode(url[head.end() :], validate=True)
    except (binascii.Error, ValueError):
        raise ScanwardError(DAMAGED) from None
