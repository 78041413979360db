import zlib

import pytest
from hypothesis import HealthCheck, settings

# Seeded and quick. No deadline, since a first call compiles.
settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def drawn(request):
    """Whether a case is among the fixed one in so many that run without --all-cases."""
    every = request.config.getoption("all_cases")
    return lambda case, among: every or zlib.crc32(case.encode()) % among == 0
