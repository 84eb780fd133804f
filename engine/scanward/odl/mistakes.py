"""The error that each part of the type check raises."""

from scanward.errors import OdlError
from scanward.odl.tree import Item


def mistake_in(item: Item, problem: str, hint: str) -> OdlError:
    """It points to where the item was written."""
    return OdlError(problem, *item.position, hint)
