"""`python -m lotframe`."""

from lotframe.cli import main

if __name__ == "__main__":
    main()
