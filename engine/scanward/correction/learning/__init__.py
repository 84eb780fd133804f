"""A corrector's model from clean text and from noisy documents."""
