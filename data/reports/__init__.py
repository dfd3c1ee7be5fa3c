"""Report definitions and their renderers."""
