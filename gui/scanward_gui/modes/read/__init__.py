"""Read mode: the words over the scan, the text beside it, and correcting them."""
