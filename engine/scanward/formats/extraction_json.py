"""What was found on a page as JSON, for the store and for the way back from a cluster."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from scanward.extraction.sections import PageExtraction, Section
from scanward.extraction.topics import About, Topic
from scanward.extraction.values import OptionInk, Status, Value
from scanward.page import Box

_VALUE_FIELDS = tuple(field.name for field in fields(Value) if field.name != "options")


def extraction_to_dict(extraction: PageExtraction) -> dict[str, Any]:
    sections = [
        {
            "template": section.template,
            "values": [value_to_dict(value) for value in section.values],
            "template_page": section.template_page,
            "reason": section.reason,
            "area": corners_of(section.area),
            "numbering": section.numbering,
            "doubt": section.doubt,
        }
        for section in extraction.sections
    ]
    page = {"reason": extraction.reason, "blank": extraction.blank, "printed_number": extraction.printed_number}
    return {"sections": sections, **page}


def extraction_from_dict(data: dict[str, Any]) -> PageExtraction:
    sections = tuple(
        Section(
            section["template"],
            tuple(map(value_from_dict, section["values"])),
            section["template_page"],
            section["reason"],
            box_of(section["area"]),
            section["numbering"] and tuple(section["numbering"]),
            section["doubt"],
        )
        for section in data["sections"]
    )
    return PageExtraction(sections, data["reason"], data["blank"], data.get("printed_number", 0))


def value_from_dict(data: dict[str, Any]) -> Value:
    known = {name: data[name] for name in _VALUE_FIELDS if name in data}
    known |= {"status": Status(data["status"]), "box": box_of(data["box"]), "candidates": tuple(data["candidates"])}
    known["mark"] = box_of(data.get("mark"))
    known["options"] = tuple(OptionInk(Box(*corners), strength) for corners, strength in data.get("options", ()))
    known["topics"], known["crops"] = topics_of(data.get("topics", ())), tuple(data.get("crops", ()))
    return Value(**known)


def topics_of(stored: Iterable[Sequence[str]]) -> tuple[Topic, ...]:
    return tuple(Topic(About(about), text) for about, text in stored)


def corners_of(box: Box | None) -> list[float] | None:
    return [float(corner) for corner in box.corners] if box else None


def box_of(corners: list[float] | None) -> Box | None:
    return Box(*corners) if corners else None


def value_to_dict(value: Value) -> dict[str, Any]:
    options = [[corners_of(each.box), each.strength] for each in value.options]
    return {name: getattr(value, name) for name in _VALUE_FIELDS} | {
        **({"options": options} if options else {}),
        "box": corners_of(value.box),
        "mark": corners_of(value.mark),
    }
