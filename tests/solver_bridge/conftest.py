import pytest

from tests.solver_bridge.models import SOLVERS, need_solver


@pytest.fixture(params=SOLVERS)
def solver(request):
    need_solver(request.param)
    return request.param
