"""A page as JSON, without loss. Keys that hold a default are left out."""

import json
from dataclasses import asdict
from typing import Any

from scanward.page import Box, Glyph, Page, Pose, Region, Style, Word


def page_to_json(page: Page) -> str:
    return json.dumps(page_to_dict(page), ensure_ascii=False, separators=(",", ":"))


def page_from_json(text: str) -> Page:
    """Raises ValueError where the text is no page."""
    try:
        return page_from_dict(json.loads(text))
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError("not a page") from error


def page_to_dict(page: Page) -> dict[str, Any]:
    optional = {
        "reader": page.reader,
        "pose": asdict(page.pose) if page.pose != Pose() else None,
        "plain": page.plain,
        "number": page.number,
        "regions": [
            {"id": region.id, "box": list(region.box.corners), "kind": region.kind, "words": list(region.words)}
            for region in page.regions
        ],
        "rulings": [list(box.corners) for box in page.rulings],
    }
    return {
        "width": page.width,
        "height": page.height,
        "words": [_word_to_dict(word) for word in page.words],
        **{key: value for key, value in optional.items() if value},
    }


def _word_to_dict(word: Word) -> dict[str, Any]:
    data = {"text": word.text, "box": list(word.box.corners), "confidence": word.confidence, "line": word.line}
    if word.glyphs:
        data["glyphs"] = [[g.x0, g.x1, g.confidence, [list(pair) for pair in g.alternatives]] for g in word.glyphs]
    if style := word.style:
        data["style"] = {"font": style.font, "size": style.size, "bold": style.bold, "italic": style.italic}
    return data


def page_from_dict(data: dict[str, Any]) -> Page:
    return Page(
        data["width"],
        data["height"],
        tuple(_word_from_dict(word) for word in data["words"]),
        data.get("reader", ""),
        Pose(**data.get("pose", {})),
        data.get("plain", False),
        tuple(Region(r["id"], Box(*r["box"]), r["kind"], tuple(r["words"])) for r in data.get("regions", ())),
        tuple(Box(*corners) for corners in data.get("rulings", ())),
        number=data.get("number", 0),
    )


def _word_from_dict(data: dict[str, Any]) -> Word:
    glyphs = tuple(
        Glyph(x0, x1, confidence, tuple((text, share) for text, share in alternatives))
        for x0, x1, confidence, alternatives in data.get("glyphs", ())
    )
    style = Style(**data["style"]) if "style" in data else None
    return Word(data["text"], Box(*data["box"]), data["confidence"], data["line"], glyphs, style)
