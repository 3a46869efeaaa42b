"""The words that the readers know. They are data, in `vocabulary.toml`."""
