"""Check-in, lookup and the forms for serials."""
