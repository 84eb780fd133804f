"""What opens under the scan: like errors, or the table of all records."""
