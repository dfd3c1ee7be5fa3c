"""The demonstration library. Every title, person and firm in it is invented."""
