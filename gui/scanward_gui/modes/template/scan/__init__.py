"""What an author does on the scan: drawing boxes, and moving zones."""
