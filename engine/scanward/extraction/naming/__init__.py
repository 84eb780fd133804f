"""One name for a test that laboratories print in many ways."""
