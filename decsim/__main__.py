"""`python -m decsim`."""

from decsim.cli.app import main

if __name__ == "__main__":
    main()
