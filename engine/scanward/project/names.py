"""The project's list of test names, kept as decisions in the log."""

import hashlib
import json
from collections.abc import Collection, Mapping

from scanward.extraction.naming.name_list import CommonName
from scanward.extraction.naming.printed import PrintedName, is_named_specimen, name_key
from scanward.project.log.decisions import DecisionLog
from scanward.project.storage.database import Database
from scanward.project.types import TEST_NAME, Change, Decision, Step

_PLACE_LENGTH = 24


class Names:
    """The common name for each printed name of a test.

    An entry that quotes a document is erased with the last document that prints it.
    """

    def __init__(self, database: Database, log: DecisionLog) -> None:
        self._database, self._log = database, log

    def all(self) -> dict[PrintedName, CommonName]:
        listed = (entry for entry in self._log.in_force(TEST_NAME) if entry.after is not None)
        return {_printed(entry): CommonName(*entry.data["common"]) for entry in listed}

    def change(
        self, label: str, changes: Mapping[PrintedName, CommonName | None], printed_here: Collection[PrintedName]
    ) -> Step:
        """None takes a name off the list. What is not `printed_here` comes from the user's own file."""
        with self._database.transaction():
            in_force = {entry.place: entry for entry in self._log.in_force(TEST_NAME)}
            entries = []
            for printed, common in changes.items():
                place, after = _place(printed), _described(printed, common) if common else None
                earlier = in_force.get(place)
                before = earlier.after if earlier else None
                if after != before:
                    data = {
                        "printed": [printed.name, printed.unit, printed.specimen],
                        "common": common and [common.name, common.loinc, common.ucum],
                        "quoted": earlier.data["quoted"] if earlier else printed in printed_here,
                    }
                    entries.append(Change(TEST_NAME, None, place, before, after, data=data))
            return self._log.record(label, entries)

    def erase_unprinted(self) -> None:
        """Erases the entries that quote only deleted documents, and their places: a hash could give a name away."""
        quoted = {entry.place: _printed(entry) for entry in self._log.history(TEST_NAME) if entry.data.get("quoted")}
        if not quoted:
            return
        texts = {name_key(text) for (text,) in self._database.rows("SELECT DISTINCT text FROM field_values")}
        gone = [
            place
            for place, printed in quoted.items()
            if not all(name_key(part) in texts or self._on_a_page(part) for part in _quotations(printed))
        ]
        own = "FROM decisions WHERE kind = ? AND place IN (SELECT value FROM json_each(?))"
        wanted = TEST_NAME, json.dumps(gone)
        for table in ("standing", "decision_texts"):
            self._database.execute(f"DELETE FROM {table} WHERE number IN (SELECT number {own})", wanted)
        self._database.execute(
            f"DELETE FROM undo_steps WHERE step IN (SELECT step {own}) AND NOT EXISTS "
            "(SELECT 1 FROM decisions d JOIN decision_texts USING (number) WHERE d.step = undo_steps.step)",
            wanted,
        )
        self._database.execute(f"UPDATE decisions SET place = '' WHERE number IN (SELECT number {own})", wanted)

    def _on_a_page(self, text: str) -> bool:
        """Pages may be waiting to be extracted. Signs alone, such as %, tell of nobody."""
        if not any(map(str.isalnum, text)):
            return True
        phrase = '"{}"'.format(text.replace('"', '""').replace("\0", " "))
        return bool(self._database.value("SELECT 1 FROM page_texts WHERE page_texts MATCH ? LIMIT 1", (phrase,)))


def _quotations(printed: PrintedName) -> list[str]:
    return [printed.name, printed.unit, "" if is_named_specimen(printed.specimen) else printed.specimen]


def _printed(entry: Decision) -> PrintedName:
    return PrintedName(*entry.data["printed"])


def _place(printed: PrintedName) -> str:
    """The same in every copy of the project, so that a merge sees where two people differ."""
    return hashlib.sha256(json.dumps(printed.key).encode()).hexdigest()[:_PLACE_LENGTH]


def _described(printed: PrintedName, common: CommonName) -> str:
    """For the audit trail."""
    codes = [f"{system} {code}" for system, code in (("LOINC", common.loinc), ("UCUM", common.ucum)) if code]
    return ", ".join((f"{printed} is {common.name}", *codes))
