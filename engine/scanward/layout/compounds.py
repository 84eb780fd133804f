"""Whether a hyphen at a line's end belongs to the word: `long-term` keeps it, and `treat-ment` does not."""

import gzip
import re
from functools import cache, cached_property

from scanward.page import Page
from scanward_resources import resource

SHORTEST_PART = 3
ENGLISH_SHARE = 0.04
"""So many of a page's words must be telltale ones. Dutch and German join compounds, and French has few."""

_TELLTALE = frozenset(("the", "and", "with", "for", "that", "this", "to", "has", "were", "from", "which", "she"))
_PREFIXES = frozenset(("non", "self", "well", "follow"))
_LINKS = frozenset(("to", "of", "the", "and", "by"))
# Words in their own right that more often are a piece of a longer one.
_JOINED_BEFORE = re.compile(
    r"ante|anti|con|counter|dis|extra|hyper|inter|mega|meta|mid|mini|mis|multi|out|over|par|para|per|post|pro|sub|"
    r"super|tab|trans|ultra|under|\w+o"
)
_JOINED_AFTER = re.compile(r"abilit\w+|abl[ey]|ally|(age|ate|gram|graph|ion|scope|ship|some|tic|tone)s?|less|ness|wise")


class Compounds:
    """Decides from a page's other words which hyphens to keep. Looks at the page only once it is asked."""

    def __init__(self, page: Page) -> None:
        self._page = page

    def keeps_hyphen(self, first: str, second: str) -> bool:
        """The page's own spelling elsewhere counts first, and then whether only the parts are English words."""
        first, second = _bare(first), _bare(second)
        if first in _PREFIXES or f"{first}-{second}" in self._written:
            return True
        if first.rpartition("-")[2] in _LINKS and "-" in first:
            return True
        first, second = first.rpartition("-")[2], second.partition("-")[0]
        if min(len(first), len(second)) < SHORTEST_PART or first + second in self._written or not self._is_english:
            return False
        if _JOINED_BEFORE.fullmatch(first) or _JOINED_AFTER.fullmatch(second):
            return False
        words = _english_words()
        return first in words and second in words and first + second not in words

    @cached_property
    def _written(self) -> frozenset[str]:
        return frozenset(_bare(word.text) for word in self._page.words)

    @cached_property
    def _is_english(self) -> bool:
        words = self._page.words
        return sum(word.text.lower() in _TELLTALE for word in words) >= ENGLISH_SHARE * len(words)


def _bare(word: str) -> str:
    return word.strip('.,;:()[]?!"“”‘’').lower()


@cache
def _english_words() -> frozenset[str]:
    packed = resource("models", "prose", "en", "dictionary.txt.gz").read_bytes()
    return frozenset(gzip.decompress(packed).decode().split())
