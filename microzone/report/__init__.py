"""The report, and the wording and pictures that it shares with the other pages."""
