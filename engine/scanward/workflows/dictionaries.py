"""The shipped dictionaries, which serve the sentence models and the text corrector."""

import gzip
from functools import cache

from scanward_resources import resource


@cache
def shipped_dictionary(code: str) -> frozenset[str]:
    """Names keep their capitals."""
    packed = resource("models", "prose", code, "dictionary.txt.gz").read_bytes()
    return frozenset(gzip.decompress(packed).decode().split())
