"""The large and huge demonstration libraries, which are made up from a seed and loaded in bulk."""
