"""From boxes that are drawn or ticked on a page to fields."""
