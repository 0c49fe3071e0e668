"""python evaluate.py model=DIR [data=NAME] [split=dev|test]"""

import sys

from gumun.cli import main

if __name__ == "__main__":
    main(["evaluate", *sys.argv[1:]])
