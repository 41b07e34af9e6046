"""Earthquake damage: reading inventories, and comparing them with a map."""
