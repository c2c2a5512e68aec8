"""How many random cases a test tries: few in `./dev test`, which must stay quick, and many in `./dev test all`."""

import os

LONG_RUN = "GRAPHMATCH_LONG" in os.environ


def rounds(in_quick_run, in_long_run):
    return in_long_run if LONG_RUN else in_quick_run
