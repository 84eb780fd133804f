"""Rescoring: each witness is a further source of evidence that scores the corrector's hypotheses again."""
