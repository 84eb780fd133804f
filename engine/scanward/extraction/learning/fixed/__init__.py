"""Learning the exact places of values on a fixed layout, such as a screen, where labels do not lead to them."""
