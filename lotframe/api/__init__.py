"""The library calls. They take what a user has, and hand checked values to the layers below."""
