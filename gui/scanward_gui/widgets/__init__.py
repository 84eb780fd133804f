"""Widgets that the shell and the modes share."""
