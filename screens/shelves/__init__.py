"""The screens for work at the shelves."""
