"""Fields that Scanward suggests, for the author to tick and name."""
