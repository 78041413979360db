"""Draw without a screen, in the tests and in the docstrings' examples."""

import os

os.environ["MPLBACKEND"] = "Agg"
