"""Numbers, dates and words that a pen has written in a known place of a form."""
