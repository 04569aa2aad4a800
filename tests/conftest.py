"""Property tests draw the same examples on every run, and are never timed."""

import os
import tempfile

from hypothesis import HealthCheck, settings

os.environ["MPMATH_NOGMPY"] = "1"  # as in a plain install; test_gmpy.py tries the other way
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads would spin on the other workers' cores

# Hundreds of subprocesses start decsim, and without bytecode each would compile it again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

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
