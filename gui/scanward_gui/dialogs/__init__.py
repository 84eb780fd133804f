"""Dialogs that belong to no mode."""
