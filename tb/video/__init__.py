"""Rasters at the pins."""
