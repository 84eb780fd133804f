"""Work that goes on whichever mode is shown."""
