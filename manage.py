#!/usr/bin/env python3
from tinkerplan.cli import main

if __name__ == "__main__":
    main()
