"""The further numbers that only the report shows."""
