"""What the library calls return. A result shows figures that the engine has worked out."""
