"""Runs the command as `python -m scanward`."""

from scanward.cli import main

if __name__ == "__main__":
    main()
