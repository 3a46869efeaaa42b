"""The experiment of van den Heuvel and Wagelmans (2002), and its published figures."""
