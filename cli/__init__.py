"""Commands, progress and reports. Nothing here checks anything."""
