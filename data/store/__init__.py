"""The library file: its connection, format, journal and search index."""
