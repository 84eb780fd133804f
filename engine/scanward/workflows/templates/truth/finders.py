"""Finds the records that a row of a truth table speaks of."""

from collections import defaultdict
from collections.abc import Sequence

from scanward.formats.exports.record_rows import RecordRows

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
