"""Runs hopsnd and its peers side by side, checks their answers and prints tables."""
