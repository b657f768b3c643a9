"""The Channel Link at the pins."""
