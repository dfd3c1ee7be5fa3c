"""The screens of acquisitions."""
