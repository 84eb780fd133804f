"""How much a project asks of its reviewers. It looks at every record, so it belongs in the background."""

from typing import NamedTuple

from scanward.project.storage.database import Database


class RecordEffort(NamedTuple):
    """How many of a record's values have needed a person so far, and how many still do. `added` is in UTC."""

    added: str
    answered: int
    open: int


def efforts(database: Database, template: str | None = None) -> list[RecordEffort]:
    """For each record, in the order in which they were added."""
    values = "SELECT count(*) FROM field_values WHERE status != 'ok' AND status IN ({}) AND record = r.id"
    answered, still_open = values.format("'confirmed', 'corrected', 'unreadable'"), values.format("'review'")
    rows = database.rows(
        f"SELECT d.added, ({answered}), ({still_open}) FROM records r CROSS JOIN documents d ON d.id = r.document "
        "WHERE r.template != '' AND coalesce(r.template = ?, 1) ORDER BY r.position, r.page, r.section",
        (template,),
    )
    return [RecordEffort(*row) for row in rows]
