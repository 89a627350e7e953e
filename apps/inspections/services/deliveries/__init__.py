"""A delivery's road: `intake` finds its tables, `review` reads them, and `commit` records them."""
