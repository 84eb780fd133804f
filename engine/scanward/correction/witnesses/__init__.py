"""Further opinions on running text, which the corrector weighs beside its own."""
