#!/usr/bin/env python
from rbi_site.cli import main

if __name__ == "__main__":
    main()
