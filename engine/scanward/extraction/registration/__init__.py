"""Where a template's zones fall on a page."""
