"""Fields that are filled in by pen, and so are read from the picture of a page that fits its sample."""
