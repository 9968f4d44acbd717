import sys

from nx_hypercom.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
