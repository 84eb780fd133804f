"""From a template and the words of some pages to values, each with its evidence.

"The paper" in these modules is Luo et al., Layout-aware Information Extraction from Semi-structured Medical Images.
"""
