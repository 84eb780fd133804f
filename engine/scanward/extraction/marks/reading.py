"""Which options of each question are marked on a page."""

from scanward.extraction.pen.page import PenPage
from scanward.extraction.values import Value


def read_marks(page: PenPage) -> dict[str, Value]:
    return {}
