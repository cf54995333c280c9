import pytest
from mpmath import mp

from trustprops.oracle.real import WORKING_DIGITS


def pytest_addoption(pluginmanager):
    pluginmanager.import_plugin("trustprops._pytest.plugin")


@pytest.fixture(autouse=True, scope="module")
def working_precision():
    with mp.workdps(WORKING_DIGITS):
        yield
