"""What a text must look like to be a number, a date or a word, and which repairs make it so."""
