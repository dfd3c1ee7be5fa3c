"""The terminal's screens. They show and ask; every rule is in the core."""
