"""Template mode: rough boxes become fields, with the ODL beside them and the values of all pages below."""
