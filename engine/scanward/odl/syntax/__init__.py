"""From ODL text to a tree: its pieces, its grammar and its phrases."""
