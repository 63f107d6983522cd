import pytest
from hypothesis import HealthCheck, settings

from railsched.solver.compiled import loader

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=80,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def compiled_loops():
    loader.compile_now()
