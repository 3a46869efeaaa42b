"""What the calls share: from a caller's arguments to checked values."""
