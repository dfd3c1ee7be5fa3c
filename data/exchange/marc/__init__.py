"""MARC 21: reading files, and turning records and holdings in and out."""
