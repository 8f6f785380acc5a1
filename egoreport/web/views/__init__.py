"""What the page shows of a draft. The browser draws these records, and decides nothing."""
