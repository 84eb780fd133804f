"""The part of a page job that reads pen fields. Readings are kept, so that extracting again needs no scan."""

import hashlib
import json
from collections.abc import Mapping, MutableMapping, Sequence
from dataclasses import replace

import numpy as np

from scanward import ocr
from scanward.extraction.by_sample import BySample
from scanward.extraction.pen.fields import METHOD, read_pen_fields, with_pen_values, without_scan
from scanward.extraction.pen.page import PenPage
from scanward.extraction.samples.choice import fitted_pages
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.extraction.sections import PageExtraction, Section
from scanward.extraction.teaching.experience import Experience
from scanward.extraction.values import Value
from scanward.formats.extraction_json import value_from_dict, value_to_dict
from scanward.ocr.geometry.deskew import transform
from scanward.ocr.image import crop
from scanward.odl.pages import TemplatePage, template_pages
from scanward.odl.pen import pen_fields, pen_places
from scanward.odl.tree import Template
from scanward.page import Pose


class PenWork:
    """Reads the pen fields of one page, which `pose` makes upright. It has `failed` if its scan was out of reach."""

    def __init__(
        self, templates: Sequence[Template], samples: BySample, pose: Pose, cache: MutableMapping[str, str]
    ) -> None:
        self._templates = {each.name: each for each in templates}
        self._samples, self._pose, self._cache = samples, pose, cache
        self.failed = False

    def added_to(self, extraction: PageExtraction, experience: Mapping[str, Experience]) -> PageExtraction:
        sections = (self._with_pen(section, experience.get(section.template)) for section in extraction.sections)
        return replace(extraction, sections=tuple(sections))

    def _with_pen(self, section: Section, experience: Experience | None) -> Section:
        page = template_pages(self._templates[section.template])[section.template_page - 1]
        template = page.template
        if not any(template.samples) or not any(pen_places(each.item) for each in pen_fields(template)):
            return section
        key = self._key(template, section)
        if key not in self._cache:
            if self._samples.picture is None:
                self.failed = True
                return without_scan(section)
            laid = self._laid(page, section, self._samples.picture)
            read = read_pen_fields(laid) if laid else {}
            self._cache[key] = json.dumps([value_to_dict(value) for value in read.values()])
        values: list[Value] = [value_from_dict(each) for each in json.loads(self._cache[key])]
        return with_pen_values(section, template, {value.field: value for value in values}, experience)

    def _laid(self, page: TemplatePage, section: Section, picture: RegistrationImage) -> PenPage | None:
        if section.area is None:
            own = (each for each in self._samples.fitted if each.page == page)
            to_upright = transform(picture.width, picture.height, self._pose)[0]
            return next((PenPage(page.template, picture.image, each.fit, to_upright) for each in own), None)
        # Of several forms on the page, each is fitted by itself.
        part = np.ascontiguousarray(crop(ocr.upright(picture.image, self._pose), section.area))
        to_upright = np.eye(3)
        to_upright[:2, 2] = max(int(section.area.x0), 0), max(int(section.area.y0), 0)
        fits = fitted_pages([page], RegistrationImage(part)) if part.size else []
        return PenPage(page.template, part, fits[0].fit, to_upright) if fits else None

    def _key(self, template: Template, section: Section) -> str:
        fields = [(each.path, replace(each.item, position=(1, 1), comments=())) for each in pen_fields(template)]
        decisive = METHOD, fields, template.page, template.samples[0], section.area, self._pose
        return f"pen {hashlib.sha256(repr(decisive).encode()).hexdigest()[:12]}"
