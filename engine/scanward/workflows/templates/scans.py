"""The pages that an author works on: all their words, their pictures, and how they lie on a template's sample."""

from dataclasses import replace
from functools import lru_cache

from scanward.errors import FileError
from scanward.extraction.samples.choice import FittedPage, fitted_pages, pages_with_samples
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.odl.pen import is_pen_field, pen_places
from scanward.odl.resolve import fields
from scanward.odl.tree import Template
from scanward.page import Page, Pose
from scanward.project import PageKey, Project
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.projects.images import pose_of, posed_image

PICTURES_KEPT = 2


def whole_page(project: Project, key: PageKey) -> Page | None:
    """A page of which only the values have been read so far is read whole first, which is slow."""
    if project.pages.is_partly_read(key) and not project.read_only:
        Pipeline(project).read(key)
    return project.pages.page(key) if project.pages.exists(key) else None


def with_sample(project: Project, name: str, template: Template) -> Template:
    """As the pipeline has it."""
    return replace(template, samples=project.templates.samples.of(name).pictures)


def has_exact_places(template: Template) -> bool:
    """Whether a field is found by its place on the sample."""
    return any(each.item.at or (is_pen_field(each.item) and pen_places(each.item)) for each in fields(template))


class Scans:
    """Keeps the last pictures, since a template is laid on the same page after every edit. Safe on any thread."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._posed = lru_cache(PICTURES_KEPT)(self._load)

    def picture(self, key: PageKey) -> RegistrationImage | None:
        """Of the upright page. None where it has none, or that is out of reach."""
        try:
            return self._posed(key, pose_of(self._project, key))
        except FileError:
            return None

    def fitted(self, template: Template, key: PageKey) -> FittedPage | None:
        """The template's page whose sample this one fits best."""
        pages = list(pages_with_samples([template]))
        picture = self.picture(key) if pages else None
        return next(iter(fitted_pages(pages, picture)), None) if picture else None

    def forget(self) -> None:
        self._posed.cache_clear()

    def _load(self, key: PageKey, pose: Pose) -> RegistrationImage | None:
        image = posed_image(self._project, key, pose)
        return None if image is None else RegistrationImage(image)
