"""The templates that ship with Scanward."""

from functools import cache
from pathlib import Path

from scanward.odl.parser import parse
from scanward.odl.tree import Template
from scanward_resources import resource

LAB_RESULTS = "lab-results"
BUILT_IN = (LAB_RESULTS,)


def built_in_file(name: str) -> Path:
    return resource("templates", f"{name}.odl")


@cache
def built_in(name: str) -> Template:
    return parse(built_in_file(name).read_text(encoding="utf-8"))
