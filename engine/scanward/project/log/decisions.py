"""Writing the decision log. Entries are only ever appended; `standing` indexes those that count."""

import json
import uuid
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from scanward.errors import ProjectError
from scanward.project.events import Decided
from scanward.project.log.entries import Entries, columns_of
from scanward.project.storage.database import Database
from scanward.project.types import FORGOTTEN, Action, Change, Decision, Step, now

_OF_DOCUMENT = "SELECT number FROM decisions WHERE document = ?"


def _new_id() -> str:
    return uuid.uuid4().hex


class DecisionLog(Entries):
    """Records people's decisions, a step at a time, and undoes and redoes them."""

    def __init__(self, database: Database, reviewer: Callable[[], str]) -> None:
        super().__init__(database)
        self._reviewer = reviewer
        self.reactions: list[Callable[[Step], None]] = []
        """Called inside a step's transaction, to bring what follows from it up to date."""

    def record(self, label: str, changes: Iterable[Change], *, undoable: bool = True, join: str | None = None) -> Step:
        """One gesture, on disk when this returns. It becomes part of the step `join` if that is still the latest."""
        with self._database.transaction():
            latest = self._next(undone=False) if join else None
            step_id = latest[0] if latest and latest[0] == join else _new_id()
            entries = [self._entry(change, step_id, label) for change in changes]
            if undoable and entries:
                self._push(step_id, label)
            return self.append(step_id, label, "do", entries)

    def undo(self) -> Step | None:
        return self._step_back_or_forth("undo")

    def redo(self) -> Step | None:
        return self._step_back_or_forth("redo")

    def undo_label(self) -> str | None:
        return step[1] if (step := self._next(undone=False)) else None

    def redo_label(self) -> str | None:
        return step[1] if (step := self._next(undone=True)) else None

    def forget_lessons(self, decisions: Iterable[Decision]) -> Step:
        """No model learns from these any more. They stay in force, unless all that they did was to add a text."""
        with self._database.transaction():
            step_id, label, entries = _new_id(), "Forget a lesson", []
            for decision in self.teaching({each.id: each for each in decisions}.values()):
                if decision.key is None:
                    entries.append(self._echo(decision, step_id, "withdraw", reverse=True))
                else:
                    change = Change(FORGOTTEN, decision.key, decision.id, None, None, decision.box)
                    entries.append(self._entry(change, step_id, label))
            if entries:
                self._push(step_id, label)
            return self.append(step_id, label, "do", entries)

    def append(
        self, step_id: str, label: str, action: Action, entries: Sequence[Decision], outranked: Collection[str] = ()
    ) -> Step:
        """Adds entries as they are. Those in `outranked` count as older than all others at their place."""
        database = self._database
        with database.transaction():
            # Each "do" entry that is concerned, with whether it counted before and whether it does now.
            targets: dict[str, tuple[Decision, bool, bool]] = {}
            for entry in entries:
                number = self._insert(entry, entry.id in outranked)
                if entry.target == entry.id:
                    targets[entry.id] = replace(entry, number=number), False, entry.restores
                else:
                    for target in self._select("d.id = ?", (entry.target,)):
                        targets[target.id] = target, self._stands(target), entry.restores
            applied = tuple(target for target, stood, stands in targets.values() if stands and not stood)
            reverted = tuple(target for target, stood, stands in targets.values() if stood and not stands)
            database.execute_many(
                "INSERT INTO standing VALUES (?, ?, ?, ?, ?)",
                [(entry.number, entry.kind, *columns_of(entry.key), entry.place) for entry in applied],
            )
            database.execute_many("DELETE FROM standing WHERE number = ?", [(entry.number,) for entry in reverted])
            step = Step(step_id, label, action, applied, reverted)
            if entries:
                for reaction in self.reactions:
                    reaction(step)
                database.announce(Decided(step))
            return step

    def erase(self, document: str) -> None:
        """For a deleted document: leaves who did what and when, and nothing that the document said."""
        self._database.execute(f"DELETE FROM decision_texts WHERE number IN ({_OF_DOCUMENT})", (document,))
        self.retire(document)

    def drop(self, kind: str) -> None:
        """Removes one kind of decision from a second reviewer's fresh copy. No other log is ever shortened."""
        with self._database.transaction():
            for table in ("standing", "decision_texts", "decisions"):
                self._database.execute(
                    f"DELETE FROM {table} WHERE number IN (SELECT number FROM decisions WHERE kind = ?)", (kind,)
                )

    def retire(self, document: str) -> None:
        """The document's decisions stay in the log, but are neither in force nor to be undone."""
        self._database.execute(f"DELETE FROM standing WHERE number IN ({_OF_DOCUMENT})", (document,))
        self._database.execute(
            "DELETE FROM undo_steps WHERE step IN (SELECT step FROM decisions WHERE document = ?1) AND NOT EXISTS "
            "(SELECT 1 FROM decisions d JOIN decision_texts USING (number) "
            "WHERE d.step = undo_steps.step AND d.document != ?1)",
            (document,),
        )

    def _stands(self, entry: Decision) -> bool:
        return bool(self._database.value("SELECT 1 FROM standing WHERE number = ?", (entry.number,)))

    def _step_back_or_forth(self, action: Action) -> Step | None:
        undoing = action == "undo"
        with self._database.transaction():
            found = self._next(undone=not undoing)
            if found is None:
                return None
            step_id, label = found
            self._database.execute("UPDATE undo_steps SET undone = ? WHERE step = ?", (undoing, step_id))
            entries = self._select("d.step = ? AND t.number IS NOT NULL", (step_id,))
            new_step = _new_id()
            ordered = reversed(entries) if undoing else entries
            return self.append(new_step, label, action, [self._echo(one, new_step, action, undoing) for one in ordered])

    def _next(self, *, undone: bool) -> tuple[str, str] | None:
        """The step that undo, or for `undone` redo, would take. Nobody undoes another reviewer's work."""
        rows = self._database.rows(
            "SELECT step, label FROM undo_steps WHERE reviewer = ? AND undone = ? "
            f"ORDER BY number {'ASC' if undone else 'DESC'} LIMIT 1",
            (self._reviewer(), undone),
        )
        return (rows[0][0], rows[0][1]) if rows else None

    def _push(self, step_id: str, label: str) -> None:
        reviewer = self._reviewer()
        self._database.execute("DELETE FROM undo_steps WHERE reviewer = ? AND undone = 1", (reviewer,))
        self._database.execute(
            "INSERT OR IGNORE INTO undo_steps (step, label, reviewer) VALUES (?, ?, ?)", (step_id, label, reviewer)
        )

    def _entry(self, change: Change, step_id: str, label: str) -> Decision:
        if change.key and not self._database.value("SELECT 1 FROM documents WHERE id = ?", (change.key.document,)):
            raise ProjectError(self._database.path.parent, "that document is no longer in the project")
        identity = _new_id()
        version = self._database.value("SELECT version FROM templates WHERE name = ?", (change.template,))
        return Decision(
            *(change.kind, change.key, change.place, change.before, change.after),
            *(change.box, change.data, change.template),
            id=identity,
            number=0,
            step=step_id,
            label=label,
            action="do",
            target=identity,
            restores=True,
            reviewer=self._reviewer(),
            time=now(),
            template_version=version or "",
            erased=False,
        )

    def _echo(self, entry: Decision, step_id: str, action: Action, reverse: bool) -> Decision:
        """A new entry that repeats an earlier one, or with `reverse` takes it back."""
        echo = replace(entry, id=_new_id(), step=step_id, action=action, reviewer=self._reviewer(), time=now())
        return replace(echo, before=entry.after, after=entry.before, restores=not entry.restores) if reverse else echo

    def _insert(self, entry: Decision, outranked: bool) -> int:
        page = columns_of(entry.key)
        frame = entry.box and self._database.value("SELECT frame FROM pages WHERE document = ? AND page = ?", page)
        box = entry.box and json.dumps([float(corner) for corner in entry.box.corners])
        number = self._database.execute(
            f"INSERT INTO decisions VALUES (NULL{', ?' * 17})",
            (
                *(entry.id, entry.step, entry.label, entry.action, entry.target, entry.restores, entry.kind),
                *(*page, entry.place, box, frame, entry.reviewer, entry.time),
                *(entry.template, entry.template_version, outranked),
            ),
        )
        self._database.execute(
            "INSERT INTO decision_texts VALUES (?, ?, ?, ?)",
            (number, entry.before, entry.after, json.dumps(dict(entry.data), ensure_ascii=False)),
        )
        return number
