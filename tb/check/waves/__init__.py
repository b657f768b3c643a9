"""Wave files from any simulator."""
