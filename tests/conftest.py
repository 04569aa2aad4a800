"""The conditions of every run: the same examples, no deadlines, and no time wasted."""

import gc
import os
import signal
import tempfile

from hypothesis import HealthCheck, settings

pytest_plugins = ["programs"]

os.environ["MPMATH_NOGMPY"] = "1"  # as in a plain install; test_gmpy.py tries the other way
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads would spin on the other workers' cores
os.environ["DECSIM_YOSYS"] = "yosys"  # or one in this environment would be found without the PATH
os.environ.pop("DECSIM_SIMULATOR", None)

# Hundreds of subprocesses start decsim, and without bytecode each would compile it again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# Full collections walk through every computer that is kept, which took a sixth of the time.
gc.set_threshold(5000, 10, 200)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Translations go to a cache of this run's own, which its workers and subprocesses share."""
    if not hasattr(config, "workerinput"):
        cache = tempfile.TemporaryDirectory(prefix="decsim-cache-")
        config.add_cleanup(cache.cleanup)
        os.environ["DECSIM_CACHE"] = cache.name
        # A shell's background jobs ignore Ctrl-C, and so would the subprocesses that are sent it.
        signal.signal(signal.SIGINT, signal.default_int_handler)
