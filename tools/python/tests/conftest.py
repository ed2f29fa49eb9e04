import shutil
import warnings

import dask
import pytest
from distributed import Client
from support import SAMPLE, local_cluster

import wayside


@pytest.fixture(scope="session")
def helsinki(tmp_path_factory):
    path = tmp_path_factory.mktemp("helsinki") / "helsinki.wayside"
    with warnings.catch_warnings(action="ignore"):
        wayside.build(SAMPLE, output=path)
    return path


@pytest.fixture(scope="session")
def db(helsinki):
    with wayside.open(helsinki) as opened:
        yield opened


@pytest.fixture
def copy(helsinki, tmp_path):
    return shutil.copy(helsinki, tmp_path / "copy.wayside")


@pytest.fixture(scope="session")
def four_workers():
    # Otherwise the cluster gives up on a killed worker that is absent 15 s later, as one killed twice can be.
    patience = dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    with patience, local_cluster(4) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def client(four_workers):
    """A worker that an earlier test killed has been replaced."""
    four_workers.wait_for_workers(4, timeout=120)
    return four_workers
