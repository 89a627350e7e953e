"""The shell, the roof and settlement."""
