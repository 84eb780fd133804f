"""What a reviewer is told of a handwritten value. Every reason to ask begins with HANDWRITTEN."""

HANDWRITTEN = "it is handwritten"
"""By itself, it says that nothing else is in doubt."""
UNCLEAR = f"{HANDWRITTEN} and hard to read"
WORDS = f"{HANDWRITTEN}: type what you see"
SUPPORTED = "handwritten, and borne out by the rule"


def handwritten_and(doubt: str) -> str:
    return f"{HANDWRITTEN}, and {doubt}"
