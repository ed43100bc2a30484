import sys

from xlrel.cli import main

sys.exit(main())
