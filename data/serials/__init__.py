"""Serials: holdings, their numbering, check-in and lookup."""
