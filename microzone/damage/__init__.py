"""The comparison of a run's maps with damage, and the scenario: inputs, wording and plots."""
