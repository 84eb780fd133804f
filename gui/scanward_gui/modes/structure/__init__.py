"""Structure mode: a page's blocks, their order and their labels, and the sentences and names in them."""
