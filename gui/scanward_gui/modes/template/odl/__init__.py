"""The ODL tab: the template as text."""
