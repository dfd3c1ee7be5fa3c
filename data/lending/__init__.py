"""The lending desk: borrowers, loans, holds, notices and accounts."""
