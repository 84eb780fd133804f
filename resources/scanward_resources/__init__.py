"""Files that ship with Scanward: the demo, built-in templates, default models and the icon."""

from pathlib import Path


def resource(*parts: str) -> Path:
    """The path of a shipped file or folder."""
    return Path(__file__).parent.joinpath(*parts)
