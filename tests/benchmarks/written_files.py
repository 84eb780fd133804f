"""Writes sample files in every page format, validates ALTO and PAGE against their schemas, and reads all back.

    python tests/benchmarks/written_files.py FOLDER

FOLDER holds the samples, and in `schemas/` the files alto-4-4.xsd, xlink.xsd and pagecontent-2019-07-15.xsd.
Files whose pages need a reader are read only with --scans.
"""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from lxml import etree

from scanward.errors import FileError
from scanward.formats.ocr_files.assembly import rescaled
from scanward.formats.opening import open_source
from scanward.workflows.documents import expand
from scanward.workflows.export.pages import pages_files, read_for_export

SCHEMAS = {"alto": "alto-4-4.xsd", "page": "pagecontent-2019-07-15.xsd"}
FORMATS = ("json", "hocr", "alto", "page", "pdf")
PIXELS_OFF = 1.0


def schema(path):
    """The import of xlink names an address on the web; the copy beside the schema stands in for it."""
    tree = etree.parse(path)
    for element in tree.iter("{http://www.w3.org/2001/XMLSchema}import"):
        element.set("schemaLocation", path.with_name("xlink.xsd").resolve().as_uri())
    return etree.XMLSchema(tree)


def own_pages(path):
    with open_source(path) as source:
        return [source.page(index) for index in range(source.page_count)]


def same_words(page, back):
    """Every word in its place and, except in a PDF, whose viewer finds lines itself, in its order."""
    if back is None or page.plain:
        return page.text.split() == (back.text.split() if back else [])
    reach = max(PIXELS_OFF, page.width / back.width)
    found = {}
    for word in rescaled(back, page.width / back.width, page.height / back.height).words:
        found.setdefault(word.text, []).append(word.box)
    placed = all(
        any(max(abs(a - b) for a, b in zip(word.box.corners, box.corners, strict=True)) <= reach for box in boxes)
        for word in page.words
        for boxes in [found.get(word.text, [])]
    )
    return placed and (back.reader == "pdf-ocr" or page.text.split() == back.text.split())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scans", action="store_true")
    options = parser.parse_args()
    schemas = {name: schema(options.folder / "schemas" / file) for name, file in SCHEMAS.items()}
    passed, tried = Counter(), Counter()

    def note(check, path, ok, detail=""):
        tried[check] += 1
        passed[check] += ok
        if not ok:
            print(f"{path.name}: not {check} {detail}")

    with tempfile.TemporaryDirectory() as scratch:
        written = Path(scratch, "written")
        for path in expand([options.folder]):
            try:
                if not options.scans and None in own_pages(path):
                    continue
            except FileError:
                continue
            (pages,) = read_for_export([path])
            for name in FORMATS:
                back = []
                for content in pages_files(pages, name):
                    written.write_bytes(content.encode() if isinstance(content, str) else content)
                    back += own_pages(written)
                    if name in schemas:
                        valid = schemas[name].validate(etree.parse(written))
                        note(f"valid {name}", path, valid, schemas[name].error_log.last_error)
                for page, again in zip(pages, back, strict=True):
                    note(f"the same in {name}", path, same_words(page.sheet.page, again))
    for check in sorted(tried):
        print(f"{check}: {passed[check]} of {tried[check]}")
    return passed != tried


if __name__ == "__main__":
    sys.exit(main())
