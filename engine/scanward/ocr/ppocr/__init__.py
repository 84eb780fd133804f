"""PP-OCR, the embedded reader, and its networks."""
