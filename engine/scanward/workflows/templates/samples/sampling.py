"""What an author does with a template's sample: taking one in from a file, rubbing out a part, and leaving it out."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from scanward import ocr
from scanward.errors import FileError, ScanwardError
from scanward.extraction.learning.alignment import lies_by_labels
from scanward.extraction.samples.making import FilledPage, make_sample
from scanward.extraction.samples.pictures import RegistrationImage, sample_at, sample_url
from scanward.extraction.samples.places import places_of
from scanward.extraction.samples.urls import is_filled
from scanward.formats.text import read_text
from scanward.ocr.image import Image, crop
from scanward.odl.editing.sample_text import without_samples
from scanward.odl.pages import template_pages
from scanward.odl.parser import parse
from scanward.odl.tree import Template
from scanward.page import Box, Page
from scanward.project import PageKey, Project
from scanward.project.samples import KeptSample, imported
from scanward.workflows.templates.files import load_template


def written_pages(template: Template) -> list[Template]:
    """Each as a template of one page, with its sample."""
    return [page.template for page in template_pages(template) if not page.overflow]


def text_and_sample(path: Path) -> tuple[str, KeptSample]:
    """A template's file as a project keeps it. A filled-in page that it names is read and blanked, which is slow."""
    template = load_template(path)
    try:
        pairs = zip(written_pages(template), template.samples, strict=False)
        pictures = tuple(_blanked(page, url) if is_filled(url) else url for page, url in pairs)
    except ScanwardError as error:
        raise FileError(path, str(error)) from error
    return without_samples(read_text(path))[0], imported(pictures)


def _blanked(template: Template, url: str) -> str:
    """Empty where too little is left of the page to know the form by."""
    image = sample_at(url).image
    height, width = image.shape[:2]
    page = Page(width, height, ocr.read_box(image, Box(0, 0, width, height), ocr.get_reader()))
    is_placed = any(area.values for area in places_of(template, width, height).areas)
    # As its own reference, it also gives the labels that are too small to be read, which exact places need.
    made = make_sample(template, [FilledPage(page, image)], RegistrationImage(image) if is_placed else None)
    return sample_url(made.image) if made else ""


def rubbed(image: Image, template: Template, boxes: Sequence[Box]) -> Image:
    """`boxes` are in the template's pixels. Its labels stay, since no page would fit a sample that lacks one."""
    height, width = image.shape[:2]
    scale = width / template.page[0] if template.page else 1.0
    clean, paper = image.copy(), np.median(image[::8, ::8], axis=(0, 1))
    for box in boxes:
        crop(clean, box.scaled(scale))[:] = paper
    for label in places_of(template, width, height).labels:
        crop(clean, label.box)[:] = crop(image, label.box)
    return clean


def rub_out(project: Project, name: str, written: int, box: Box) -> list[str]:
    """Also from every later picture. `box` is in the picture's pixels. Gives the labels in it, which stay."""
    kept = project.templates.samples.of(name)
    template = _written_page(project, name, written)
    own = kept.page(written)
    picture = sample_at(own.picture)
    part = box.scaled(template.page[0] / picture.width if template.page else 1.0)
    cleaner = sample_url(rubbed(picture.image, template, [part]))
    page = replace(own, picture=cleaner, rubbed_out=(*own.rubbed_out, part))
    _save(project, name, kept.with_page(written, page), "Rub out part of the sample")
    labels = places_of(template, picture.width, picture.height).labels
    return [label.text for label in labels if box.shared_area(label.box) > label.box.area / 2]


def leave_out(project: Project, name: str) -> None:
    """The template goes by its labels alone, and is given no sample again until the author asks."""
    pages = project.templates.samples.of(name).pages
    bare = tuple(replace(page, picture="", sources=()) for page in pages)
    _save(project, name, KeptSample(bare, left_out=True), "Leave out the sample")


def ask_for(project: Project, name: str, written: int, key: PageKey | None) -> None:
    """The sample is to be made after all: from the page that the template was drawn on, or else from `key`."""
    kept = replace(project.templates.samples.of(name), left_out=False)
    own = kept.page(written)
    if not own.picture and not (own.drawn_on and project.pages.exists(own.drawn_on)):
        template = _written_page(project, name, written)
        page = project.pages.page(key) if key else None
        if not (page and template.page and lies_by_labels(template, page) is not None):
            raise ScanwardError("this page does not show the template's labels clearly enough. Go to another page")
        kept = kept.with_page(written, replace(own, drawn_on=key))
    _save(project, name, kept, "Make the sample")


def _written_page(project: Project, name: str, written: int) -> Template:
    return written_pages(parse(_text(project, name)))[written - 1]


def _text(project: Project, name: str) -> str:
    if (text := project.templates.text(name)) is None:
        raise ScanwardError("that template is no longer in the project")
    return text


def _save(project: Project, name: str, sample: KeptSample, label: str) -> None:
    with project.transaction():
        project.templates.save(name, _text(project, name), label, sample=sample)
        project.templates.samples.erase_unused()
