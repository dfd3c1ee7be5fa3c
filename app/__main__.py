import sys

from shoka.app.cli import main

sys.exit(main())
