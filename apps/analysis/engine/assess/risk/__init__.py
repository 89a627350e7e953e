"""A tank's risk by API 581."""
