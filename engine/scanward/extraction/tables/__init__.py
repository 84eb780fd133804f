"""Reading a table by its columns: lines of tokens, their headings, the columns, and then the rows."""
