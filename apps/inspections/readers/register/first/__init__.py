"""A register as release 0.1.0 read it. `verify` reads its imports again, so this never changes."""
