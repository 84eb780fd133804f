"""Numbers that count a table's rows, and stand so close to the names that they were taken with them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from scanward.extraction.page_text import Span

_NUMBER = re.compile(r"[\[(|]?(\d{1,3})")
LEAST_COUNTED = 3


def without_row_numbers(names: Sequence[Span | None]) -> list[Span | None]:
    """Only where the numbers go up by one from row to row: 25-OH vitamin D keeps its own."""
    numbers = [int(found[1]) if name and (found := _NUMBER.match(name.text)) else None for name in names]
    offsets = Counter(number - at for at, number in enumerate(numbers) if number is not None)
    offset, count = offsets.most_common(1)[0] if offsets else (0, 0)
    if count < min(LEAST_COUNTED, len(names)) or count < 2:
        return list(names)
    steady = {each for each, times in offsets.items() if times > 1}
    expected = [
        number if number is not None and number - at in steady else at + offset for at, number in enumerate(numbers)
    ]
    return [name and _without(name, number) for name, number in zip(names, expected, strict=True)]


def _without(name: Span, number: int) -> Span:
    """A second digit is often cut off by the name beside it, and then read as some sign."""
    digits = str(number)
    garbled = rf"|{digits[0]}[^\s\d\u4e00-\u9fff](?=[\s\u4e00-\u9fff])" if len(digits) == 2 else ""
    found = re.match(rf"[\[(|]?(?:0*{digits}(?![\d-]|[.,]\d){garbled})[.)\]、,:]? ?(?=\S)", name.text)
    return replace(name, start=name.start + found.end()) if found else name
