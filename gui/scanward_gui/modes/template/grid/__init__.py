"""The grid under the scan: what the template finds on every page."""
