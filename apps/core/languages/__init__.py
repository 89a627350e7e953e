"""English is what is stored, and the reader's language is what is shown."""
