"""Whole records: their names and pages, walking through them, and signing them."""
