"""Run the command line as `python -m fracmort`."""

from .cli import main

if __name__ == "__main__":
    main()
