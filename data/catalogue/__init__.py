"""What the library has and where: records, locations, vendors and items."""
