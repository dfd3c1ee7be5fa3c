"""The binding desk."""
