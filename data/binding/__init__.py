"""The binding desk: from the work list to the shelf."""
