"""The strategies that come with lotframe. They are ordinary plugins, on the public API alone."""
