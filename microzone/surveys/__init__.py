"""From a campaign's tables and folders to its stations."""
