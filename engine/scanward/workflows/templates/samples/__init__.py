"""A template's sample: making it, changing it and finding its file."""
