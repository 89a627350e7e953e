"""One plan for each kind of file: it checks the rows against the records, then writes them."""
