"""Templates as files, and those that are built in."""

from pathlib import Path

from scanward.errors import FileError
from scanward.extraction.built_in import BUILT_IN, built_in_file
from scanward.formats.text import read_text
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.resolve import field_paths
from scanward.odl.tree import Template
from scanward.workflows.templates.samples.sample_files import with_samples_inside

__all__ = ["field_paths", "load_template", "load_templates", "print_template", "template_files"]


def or_built_in(path: Path) -> Path:
    """The built-in template of that name, unless the user has a file, or a folder of templates, so named."""
    if str(path) not in BUILT_IN or path.is_file() or (path.is_dir() and _templates_in(path)):
        return path
    return built_in_file(str(path))


def load_template(path: Path) -> Template:
    path = or_built_in(path)
    return with_samples_inside(parse(read_text(path), str(path)), path)


def template_files(path: Path) -> list[Path]:
    """A template's file, or the `.odl` files of a folder."""
    path = or_built_in(path)
    if not path.is_dir():
        return [path]
    files = _templates_in(path)
    if not files:
        raise FileError(path, "the folder holds no .odl template")
    return files


def load_templates(path: Path) -> list[Template]:
    loaded: dict[str, tuple[Path, Template]] = {}
    for file in template_files(path):
        template = load_template(file)
        if template.name in loaded:
            raise FileError(file, f"its name “{template.name}” is also that of {loaded[template.name][0]}; rename one")
        loaded[template.name] = file, template
    return [template for _, template in loaded.values()]


def _templates_in(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.suffix.lower() == ".odl" and not file.name.startswith("."))
