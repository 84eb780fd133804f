"""The Sample tab, and the background work that keeps samples up to date."""
