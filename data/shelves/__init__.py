"""Work at the shelves: stocktaking, and counting what is used in the building."""
