"""What an edit in the page does to the text of a study."""
