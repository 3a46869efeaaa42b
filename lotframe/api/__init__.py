"""The library calls, a file for each. They take what a user has, and hand checked values to the engine."""
