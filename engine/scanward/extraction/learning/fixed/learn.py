"""A template from examples that have pictures. A fixed layout gets a sample, and exact places if need be."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from scanward.extraction.learning.alignment import as_template_lies, has_labels_in_place
from scanward.extraction.learning.examples import TypedRecord
from scanward.extraction.learning.fixed.captions import captions_of
from scanward.extraction.learning.fixed.drafting import LineDrafter, lines_of
from scanward.extraction.learning.fixed.finding import places_of_values
from scanward.extraction.learning.fixed.registered_example import RegisteredExample
from scanward.extraction.learning.fixed.symbols import FEWEST_EXAMPLES, with_symbols
from scanward.extraction.learning.fixed.trial import Trial
from scanward.extraction.learning.learn import Learned, NothingFoundError, TypedFields
from scanward.extraction.learning.pages.learn_records import learn_records
from scanward.extraction.matching.matcher import match
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.making import FilledPage, make_sample, reference_of
from scanward.extraction.samples.pictures import RegistrationImage, sample_url
from scanward.extraction.samples.placed_words import carried_word
from scanward.extraction.samples.places import places_of, where_things_stand
from scanward.ocr.geometry.deskew import inverse, transform, upright
from scanward.ocr.image import Image
from scanward.ocr.isolation import FINE_PRINT
from scanward.ocr.prepare import is_light_on_dark
from scanward.ocr.reading import get_reader
from scanward.odl.pages import template_pages
from scanward.odl.tree import Item, Struct, Template
from scanward.page import Page, Pose

SURE = 0.9
NEARLY_LEVEL = 0.6
"""Degrees."""
# A line keeps its labels unless it does this much better without them.
BETTER_BARE = 0.2


def learn_with_pictures(
    name: str,
    examples: Sequence[TypedRecord],
    image_of: Callable[[Page], Image | None],
    reader: str = "auto",
    language: str = "en",
) -> Learned:
    """As `learn_records`. `image_of` gives the picture in a page's file, or None.

    Labels are preferred on paper, since they also serve where print has moved. A screen's are too small to rest on.
    """
    trial = Trial(examples, cache(image_of), reader, language)
    try:
        by_labels: Learned | None = learn_records(name, examples)
    except NothingFoundError:
        by_labels = None
    pictured = [image for pages, _ in examples if len(pages) == 1 and (image := trial.image_of(pages[0])) is not None]
    suffices = by_labels and by_labels.reproduced == by_labels.typed and not any(map(is_light_on_dark, pictured))
    by_places = _by_places(name, trial) if len(pictured) == len(examples) and not suffices else None
    if by_places and (by_labels is None or _is_better(by_places, by_labels, len(examples))):
        return by_places
    if by_labels is None:
        raise NothingFoundError
    return _with_symbols(_with_samples(by_labels, trial), trial)


def _is_better(by_places: Learned, by_labels: Learned, examples: int) -> bool:
    """One example does not show that other pages will fit its sample. Only large numbers are worth that risk."""
    if examples > 1 or by_labels.reproduced < by_labels.typed:
        return by_places.reproduced >= by_labels.reproduced
    values = (box for area in where_things_stand(by_places.template).areas for box in area.values)
    return by_places.reproduced == by_places.typed and any(box.height > FINE_PRINT for box in values)


def _with_symbols(learned: Learned, trial: Trial) -> Learned:
    if len(trial.examples) < FEWEST_EXAMPLES:
        return learned
    template = with_symbols(learned.template, trial.values(learned.template))
    paths = list({path for _, values in trial.examples for path in values})
    helps = template != learned.template and trial.merit(template, paths) > trial.merit(learned.template, paths)
    return trial.evaluated(template, learned.remarks) if helps else learned


def _levelled(page: Page, original: Image) -> FilledPage:
    return FilledPage(page, upright(original, page.pose))


def _as_it_lies(page: Page, original: Image) -> FilledPage:
    """A page that is nearly level is not levelled: a screenshot's tiny print would be blurred for nothing."""
    if page.pose.keystone or abs(page.pose.skew) > NEARLY_LEVEL:
        return _levelled(page, original)
    (height, width), pose = original.shape[:2], Pose(page.pose.turns)
    back = inverse(transform(width, height, page.pose)[0])
    turned, width, height = transform(width, height, pose)
    words = tuple(carried_word(word, turned @ back) for word in page.words)
    return FilledPage(replace(page, width=width, height=height, words=words, pose=pose), upright(original, pose))


def _with_samples(learned: Learned, trial: Trial) -> Learned:
    """A sample must cost none of the examples' values."""
    pages = [
        _levelled(page, image)
        for pages, _ in trial.examples
        for page in pages
        if (image := trial.image_of(page)) is not None
    ]
    written = (page.template for page in template_pages(learned.template) if not page.overflow)
    samples = tuple(_sample_for(each, pages) for each in written)
    if not any(samples):
        return learned
    tried = trial.evaluated(replace(learned.template, samples=samples), learned.remarks)
    return tried if tried.reproduced >= learned.reproduced else learned


def _sample_for(template: Template, pages: Sequence[FilledPage]) -> str:
    """For one page of a form. Empty where its labels or its rows move from one example to the next."""
    if template.page is None or not places_of(template, *template.page).complete:
        return ""
    own = [page for page in pages if match(template, page.page).matches]
    own.sort(key=lambda page: (round(page.page.width), round(page.page.height)) != template.page)
    reference = next(filter(None, (as_template_lies(template, page) for page in own)), None)
    if reference is None:
        return ""
    focus = places_of(template, reference.width, reference.height).boxes
    fits = ((page, fit_to(reference, RegistrationImage(page.image), focus)) for page in own)
    alike = [page for page, fit in fits if fit and has_labels_in_place(template, page.page, fit)]
    made = make_sample(template, alike, reference) if 2 * len(alike) > len(own) else None
    return sample_url(made.image) if made else ""


def _by_places(name: str, trial: Trial) -> Learned | None:
    """None where the examples do not lie alike, or have lists, whose rows have no fixed places."""
    typed = TypedFields(trial.examples)
    if len(typed.single) < len(typed.fields):
        return None
    filled = [
        (_as_it_lies(page, image), values)
        for (page,), values in trial.examples
        if (image := trial.image_of(page)) is not None
    ]
    filled.sort(key=lambda pair: -sum(word.confidence > SURE for word in pair[0].page.words))
    reference, reader = reference_of(filled[0][0]), get_reader(trial.reader, trial.language)
    fits = [(page, values, fit) for page, values in filled if (fit := fit_to(reference, RegistrationImage(page.image)))]
    if 2 * len(fits) <= len(filled):
        return None
    registered = [RegisteredExample(page, fit, values, reader) for page, values, fit in fits]
    places = places_of_values(registered, typed.variables)
    for path in (path for path, place in places.items() if place.doubtful):
        typed.leave_open(path)
    if not (lines := lines_of(places)):
        return None
    drafters = [LineDrafter(registered, places, line, typed.fields) for line in lines]

    def drafted(items: Sequence[Item]) -> Template:
        # It has no rules: a device rounds each number by itself, so its sums hold only by chance.
        root = Item(Struct((*items, *typed.stand_ins(places))), name)
        template = Template(root, page=(reference.width, reference.height))
        made = make_sample(template, [page for page, _, _ in fits], reference)
        return replace(template, samples=(sample_url(made.image),)) if made else template

    captions = captions_of([each.box for each in drafters], [line[0] for line in lines], registered)
    items = [each.item(captions.get(at)) for at, each in enumerate(drafters)]
    template = drafted(items)
    # A line that does badly is tried again without its labels.
    failing = [at for at, line in enumerate(lines) if trial.merit(template, line) < 1 - BETTER_BARE]
    bare = {at: drafters[at].item(labelled=False) for at in failing}
    bare = {at: item for at, item in bare.items() if item != items[at]}
    if bare:
        other = drafted([bare.get(at, item) for at, item in enumerate(items)])
        gains = [at for at in bare if trial.merit(other, lines[at]) > trial.merit(template, lines[at]) + BETTER_BARE]
        if gains:
            template = drafted([bare[at] if at in gains else item for at, item in enumerate(items)])
    return trial.evaluated(template, [*typed.notes(places)])
