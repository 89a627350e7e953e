"""Complete the data: each open question, asked once for a whole site."""
