"""The pages of a delivery: all of it, one of its tables, and the pages of its PDFs."""
