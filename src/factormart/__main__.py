import sys

from factormart.cli import main

sys.exit(main())
