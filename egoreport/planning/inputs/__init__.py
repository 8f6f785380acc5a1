"""What the study says: its keys as a scenario, as plain numbers, and what is refused."""
