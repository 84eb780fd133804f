"""Text correction. It has no mode of its own: it shows in the document list, in Read mode and in the review queue."""

from scanward_gui.context import Context
from scanward_gui.mode import ModeSpec


def _start(context: Context) -> object:
    from scanward_gui.services.text import TextService

    return TextService(context)


SPEC = ModeSpec("Text", order=9, start=_start)
