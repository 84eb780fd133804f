"""The names by which one part of the window asks for a mode."""

from enum import StrEnum


class ModeName(StrEnum):
    """The modes in the order of the menu. A value is the mode's title, and is stored in the preferences."""

    READ = "Read"
    TEMPLATE = "Template"
    REVIEW = "Review"
    COLUMNS = "Columns"
    STRUCTURE = "Structure"
