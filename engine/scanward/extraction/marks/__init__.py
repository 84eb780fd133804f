"""Tick boxes, bubbles and ringed choices: finding them on a form, and reading which are marked."""
