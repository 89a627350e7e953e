"""What to buy for a tank or a site."""
