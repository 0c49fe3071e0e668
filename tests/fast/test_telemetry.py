import os
import pickle
import subprocess
import sys

import pytest

import gumun

# Stops at the door of onnxruntime, which is therefore never imported with its telemetry on.
PROGRAM = """
import os, sys

class Door:
    def find_spec(self, name, *_):
        if name == "onnxruntime":
            print(os.environ.get("ORT_DISABLE_TELEMETRY"), flush=True)
            os._exit(0)

sys.meta_path.insert(0, Door())
"""


@pytest.mark.parametrize(
    "entry",
    [
        "import gumun; gumun.load()",
        "import gumun.neural.engines.fast.graph",
        "import pickle; pickle.loads(sys.stdin.buffer.read())('가방')",  # a worker of a pool, of Dask or of Spark
    ],
)
def test_onnxruntime_is_told_before_its_import_to_send_nothing(entry):
    environment = {name: value for name, value in os.environ.items() if name != "ORT_DISABLE_TELEMETRY"}
    command, pickled = [sys.executable, "-c", PROGRAM + entry], pickle.dumps(gumun.load())
    done = subprocess.run(command, input=pickled, env=environment, capture_output=True, check=True)
    assert done.stdout.split() == [b"1"]
