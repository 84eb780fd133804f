"""Changes to a template, as the window makes them."""
