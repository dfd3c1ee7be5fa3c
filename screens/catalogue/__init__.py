"""Books and their copies."""
