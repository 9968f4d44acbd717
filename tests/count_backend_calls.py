"""A pytest plugin that counts the calls that the backend answered itself."""

import json
import os
from collections import Counter
from pathlib import Path

from nx_hypercom_backends.info import NETWORKX_FUNCTIONS
from nx_hypercom_backends.networkx.interface import backend

CALLS = Counter()


def counting(name, function):
    def call(*args, **kwargs):
        result = function(*args, **kwargs)
        CALLS[name] += 1
        return result

    call.__wrapped__ = function
    return call


def pytest_sessionstart():
    for name in NETWORKX_FUNCTIONS:
        setattr(backend, name, counting(name, getattr(backend, name)))


def pytest_sessionfinish():
    Path(os.environ["BACKEND_CALLS"]).write_text(json.dumps(CALLS))
