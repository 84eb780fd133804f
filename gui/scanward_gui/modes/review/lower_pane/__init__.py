"""What opens under the scan: similar errors, or the table of all records."""
