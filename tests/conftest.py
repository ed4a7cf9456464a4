import os
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    folder = os.environ.get("POLEMORPH_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("POLEMORPH_TEST_DATA names no folder of public test files")
    return Path(folder).absolute()


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


def pytest_sessionfinish(session, exitstatus):
    session.config.status = int(exitstatus)


@pytest.hookimpl(trylast=True)
def pytest_unconfigure(config):
    # Some versions of Blender crash or hang at exit, and the binary always exits with 0.
    if "bpy" in sys.modules and hasattr(config, "status"):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(config.status)
