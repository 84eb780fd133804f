"""What decisions teach a template, and how that lifts doubts on other pages."""
