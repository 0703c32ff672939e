"""What every layer shares: errors, settings, durations, seeds and files on disk."""
