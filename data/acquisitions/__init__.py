"""Funds, and all that is bought from them: books, subscriptions, binding and copy jobs."""
