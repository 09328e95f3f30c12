"""Worker processes, and the limits that their parent enforces."""
