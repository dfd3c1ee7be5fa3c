"""Operators, the journal, backups, checking and privacy."""
