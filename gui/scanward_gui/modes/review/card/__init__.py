"""The card, on which one question is answered."""
