"""Work that goes on in the background for as long as a project is open, whichever mode is shown."""
