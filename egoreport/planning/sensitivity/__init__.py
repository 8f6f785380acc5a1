"""What changes if an input is not as planned."""
