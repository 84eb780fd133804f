"""Templates. Every edit is a decision, so the log holds all versions; the .odl files mirror the present ones."""

import hashlib
from contextlib import suppress
from pathlib import Path

from scanward.errors import FileError
from scanward.extraction.samples.urls import is_filled, is_url
from scanward.formats.atomic import write_atomically
from scanward.formats.text import read_text
from scanward.odl.editing.sample_text import with_samples, without_samples
from scanward.project import samples
from scanward.project.events import TemplatesChanged
from scanward.project.log.decisions import DecisionLog
from scanward.project.samples import KeptSample, Samples
from scanward.project.storage.database import Database
from scanward.project.storage.folder import TEMPLATES, inside, safe_name
from scanward.project.types import SAMPLE, TEMPLATE, Change, Step, TemplateVersion

VERSION_DIGITS = 8


def version_of(text: str) -> str:
    """A hash of the text. It is the same in every copy of a project, which a running number would not be."""
    return hashlib.sha256(text.encode()).hexdigest()[:VERSION_DIGITS]


def _parted(text: str) -> tuple[str, tuple[str, ...]]:
    """The text, and the pictures in it. A filled-in page is never kept: whoever imports one blanks it first."""
    text, pictures = without_samples(text)
    return text, tuple(each if is_url(each) and not is_filled(each) else "" for each in pictures)


class Templates:
    """A project's templates by name, with their earlier versions."""

    def __init__(self, database: Database, log: DecisionLog, folder: Path) -> None:
        self._database, self._log, self._folder = database, log, folder
        self.samples = Samples(database, log)
        log.reactions.append(self._follow)

    def all(self) -> dict[str, str]:
        return dict(self._database.rows("SELECT name, text FROM templates ORDER BY name"))

    def names(self) -> list[str]:
        return list(self.all())

    def text(self, name: str) -> str | None:
        return self.all().get(name)

    def whole_text(self, name: str) -> str:
        """With its sample inside, as in a file."""
        return with_samples(self.text(name) or "", self.samples.of(name).pictures)

    def version(self, name: str) -> str:
        return self._database.value("SELECT version FROM templates WHERE name = ?", (name,)) or ""

    def stamp(self) -> str:
        """Changes whenever any template does, or its sample."""
        versions = self._database.rows("SELECT name, version FROM templates ORDER BY name")
        return version_of(repr(versions) + self.samples.stamp())

    def versions(self, name: str) -> list[TemplateVersion]:
        return [
            TemplateVersion(version_of(entry.after), entry.time, entry.reviewer, entry.after)
            for entry in self._log.history(TEMPLATE, place=name)
            if entry.action == "do" and entry.after is not None
        ]

    def save(
        self,
        name: str,
        text: str,
        label: str = "Edit template",
        *,
        replaces: str | None = None,
        undoable: bool = True,
        join: str | None = None,
        sample: KeptSample | None = None,
    ) -> Step | None:
        """Records a new text for a template; None if that changes nothing. `replaces` is its earlier name.

        The template keeps its sample, unless another is given or stands in the text.
        """
        text, pictures = _parted(text)
        with self._database.transaction():
            present, kept = self.all(), self.samples.of(replaces or name)
            if sample is None and any(pictures) and samples.imported(pictures).pictures != kept.pictures:
                sample = samples.imported(pictures)
            renewed = sample is not None and sample != kept
            data = samples.naming("" if renewed else kept.id)
            wanted: dict[str, str | None] = {replaces or name: None} | {name: text}
            changes = [
                Change(TEMPLATE, None, place, present.get(place), after, data=data, template=place)
                for place, after in wanted.items()
                if present.get(place) != after or (renewed and place == name)
            ]
            if sample is not None and renewed:
                changes.append(samples.change_to(sample, samples.id_in(changes[-1]), name))
            return self._log.record(label, changes, undoable=undoable, join=join) if changes else None

    def delete(self, name: str) -> Step:
        return self._log.record("Delete template", [Change(TEMPLATE, None, name, self.text(name), None, template=name)])

    def adopt_files(self) -> None:
        """Takes in the .odl files that were added or edited outside Scanward, and writes those that are behind."""
        names = {file: name for name, file in self._files().items()}
        mirrored = self._mirrored()
        found: dict[str, str] = {}
        for path in sorted(inside(self._folder, TEMPLATES).glob("[!.]*.odl")):
            with suppress(FileError):
                text = read_text(inside(self._folder, TEMPLATES, path.name)) if path.is_file() else ""
                if text and version_of(text) != mirrored.get(path.name):
                    found[names.get(path.name, path.stem)] = text
        with self._database.transaction():
            for name, text in found.items():
                self.save(name, text, "Edit template file", undoable=False)
        self._mirror()

    def _follow(self, step: Step) -> None:
        names = tuple(dict.fromkeys(decision.place for decision in step.decisions if decision.kind == TEMPLATE))
        for name in names:
            decision = self._log.current(TEMPLATE, None, name)
            self._database.execute("DELETE FROM templates WHERE name = ?", (name,))
            if decision and decision.after is not None:
                row = name, version_of(decision.after), decision.after
                self._database.execute("INSERT INTO templates VALUES (?, ?, ?)", row)
        pictured = (decision.template for decision in step.decisions if decision.kind == SAMPLE)
        names = tuple(dict.fromkeys((*names, *pictured)))
        if names:
            self._database.after_commit(self._mirror)
            self._database.announce(TemplatesChanged(names))

    def _files(self) -> dict[str, str]:
        """Each template's file. Names that differ only in case would share one on Windows and macOS."""
        files: dict[str, str] = {}
        for name in self.names():
            file = safe_name(f"{name}.odl")
            taken = file.casefold() in map(str.casefold, files.values())
            files[name] = safe_name(f"{name}-{version_of(name)}.odl") if taken else file
        return files

    def _mirrored(self) -> dict[str, str]:
        """The version that each file held when it was last written."""
        return dict(self._database.rows("SELECT file, version FROM template_files"))

    def _mirror(self) -> None:
        """Writes the .odl files. The decision is saved already, so one that fails now is written the next time."""
        with suppress(FileError, OSError), self._database.transaction(durable=False):
            mirrored = self._mirrored()
            files = self._files()
            for file in mirrored.keys() - files.values():
                (inside(self._folder, TEMPLATES) / safe_name(file)).unlink(missing_ok=True)
                self._database.execute("DELETE FROM template_files WHERE file = ?", (file,))
            for name in files:
                text = self.whole_text(name)
                path, version = inside(self._folder, TEMPLATES, files[name]), version_of(text)
                if mirrored.get(path.name) != version or not path.exists():
                    write_atomically(path, text)
                    self._database.execute("INSERT OR REPLACE INTO template_files VALUES (?, ?)", (path.name, version))
