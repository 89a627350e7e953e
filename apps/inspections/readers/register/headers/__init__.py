"""What each column of a register holds."""
