"""The search for the best alignment of a template with a page's characters."""
