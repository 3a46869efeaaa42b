"""Keeps the flags of any command in a TOML file. All that it knows of a flag comes from click."""
