"""The description language alone: parser, tree, checker and printer.

"The paper" in these modules is Luo et al., Layout-aware Information Extraction from Semi-structured Medical Images.
"""
