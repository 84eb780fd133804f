"""Templates as files."""

from pathlib import Path

from scanward.errors import FileError
from scanward.formats.text import read_text
from scanward.odl.parser import parse
from scanward.odl.printer import print_template
from scanward.odl.resolve import field_paths
from scanward.odl.tree import Template

__all__ = ["field_paths", "load_template", "load_templates", "print_template", "template_files"]


def load_template(path: Path) -> Template:
    return parse(read_text(path), str(path))


def template_files(path: Path) -> list[Path]:
    """A template's file, or the `.odl` files of a folder."""
    if not path.is_dir():
        return [path]
    files = sorted(file for file in path.iterdir() if file.suffix.lower() == ".odl" and not file.name.startswith("."))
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
