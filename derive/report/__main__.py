import sys

from derive.report.command import main

if __name__ == "__main__":
    sys.exit(main())
