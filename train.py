"""python train.py experiment=NAME [key=value ...]"""

import sys

from gumun.cli import main

if __name__ == "__main__":
    main(["train", *sys.argv[1:]])
