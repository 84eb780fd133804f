"""Values as a REDCap import file and its data dictionary."""
