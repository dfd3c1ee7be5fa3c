"""Pure logic: no database and no clock."""
