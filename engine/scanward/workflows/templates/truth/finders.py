"""Finds the files, records and fields that a row of a truth table speaks of."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from scanward.formats.exports.record_rows import RecordRows
from scanward.workflows.templates.truth.comparison import INDEX

_Where = tuple[str, int | None]


class RecordFinder:
    """Looks records up by file, page and name, and gives their positions in the list that it was made from."""

    def __init__(self, records: Sequence[RecordRows]) -> None:
        positions: dict[_Where, list[int]] = defaultdict(list)
        for position, record in enumerate(records):
            for where in {(place.file, page) for place in record.pages for page in (place.page, None)}:
                positions[where].append(position)
        self._all = {where: tuple(found) for where, found in positions.items()}
        self._strays = {where: tuple(n for n in found if not records[n].values) for where, found in positions.items()}
        self._named: dict[tuple[_Where, str], int] = {}
        for where, found in positions.items():
            for number, position in enumerate((n for n in found if records[n].values), 1):
                self._named[where, str(number)] = self._named[where, records[position].id] = position

    def find(self, file: str, page: int | None, name: str) -> tuple[int, ...]:
        """`name` is a record's ID, or its number among the forms in the file or on the page; empty is any record.

        Where no form has that name, the pages that show no form are given: it may be one of them.
        """
        where = file, page
        if not name:
            return self._all.get(where, ())
        if (where, name) in self._named:
            return (self._named[where, name],)
        return self._strays.get(where, ())


class FileFinder:
    """Finds files as a table names them: by the end of their path, in any case, with or without the extension."""

    def __init__(self, files: Iterable[str]) -> None:
        self._files: dict[str, list[str]] = defaultdict(list)
        for file in files:
            steps = _steps(file)
            ends = {"/".join(steps[start:]) for start in range(len(steps))}
            for end in ends | {steps[-1].rpartition(".")[0]}:
                self._files[end].append(file)

    def named(self, name: str) -> list[str]:
        if not name:
            return []
        steps = _steps(name)
        whole = self._files.get("/".join(steps), [])
        # A table may name a folder that the results do not know of.
        return whole or [file for file in self._files.get(steps[-1], []) if len(_steps(file)) == 1]


def fields_named(name: str, paths: Sequence[str]) -> list[str]:
    """A path or an end of one. `result[2]` also means `rows[2].result`, and gets its number there."""

    def bare(path: str) -> str:
        return re.sub(r"[\s_]+", "_", INDEX.sub("", path).casefold())

    numbers = INDEX.findall(name)
    fitting = [path for path in paths if path.count("[]") == len(numbers)]
    found = (
        [path for path in fitting if path == INDEX.sub("[]", name)]
        or [path for path in fitting if bare(path) == bare(name)]
        or [path for path in fitting if bare(path).endswith(f".{bare(name)}")]
    )
    return [_numbered(path, numbers) for path in found]


def _numbered(path: str, numbers: Sequence[str]) -> str:
    return "".join(part + number for part, number in zip(path.split("[]"), [*numbers, ""], strict=True))


def _steps(file: str) -> list[str]:
    return re.split(r"[/\\]+", unicodedata.normalize("NFC", file).casefold().removeprefix("./"))
