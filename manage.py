#!/usr/bin/env python
from escapement.cli import main

if __name__ == "__main__":
    main()
