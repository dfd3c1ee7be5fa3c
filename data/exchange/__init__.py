"""Readers and writers of files that come from, or go to, other systems."""
