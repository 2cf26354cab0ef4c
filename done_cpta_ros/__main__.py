"""`python -m done_cpta_ros` is `done-cpta`."""

import sys

from done_cpta_ros.cli.main import main

sys.exit(main())
