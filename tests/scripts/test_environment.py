import os

import pytest

from scripts.environment import find_python


@pytest.mark.skipif(os.name != "posix", reason="the stand-ins are shell scripts")
def test_a_python_that_only_the_launcher_knows_is_found(write, tmp_path, monkeypatch):
    python = write("hidden", "#!/bin/sh\necho Python 3.99.1")
    launcher = write("py", f'#!/bin/sh\n[ "$1" = -3.99 ] && echo {python}')
    for program in (python, launcher):
        program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert (find_python("3.99"), find_python("3.98")) == (str(python), None)
