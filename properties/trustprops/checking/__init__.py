"""Checking a whole solver: try it on the corpus, search further, shrink, and explain."""
