"""Looking after the library as a whole: checking it, searching its journal, and privacy."""
