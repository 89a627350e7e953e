"""What to buy for a tank, and for a site."""
