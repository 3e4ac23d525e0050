import os
import shutil
import subprocess
import sys

import pytest

from harness import ROOT, Subfloor


@pytest.fixture
def subfloor(tmp_path):
    runner = Subfloor(tmp_path)
    yield runner
    runner.close()


@pytest.fixture(scope="session")
def stubs(tmp_path_factory):
    """A folder of Python stubs, made from proto/ as docs/cluster.md says."""
    folder = tmp_path_factory.mktemp("stubs")
    schemas = sorted(ROOT.glob("proto/subfloor/v1/*.proto"))
    plugin = f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}"
    outputs = [f"--python_out={folder}", f"--grpc_out={folder}"]
    subprocess.check_call(["protoc", f"-I{ROOT}/proto", plugin, *outputs, *schemas])
    sys.path.insert(0, str(folder))
    return folder


@pytest.fixture(scope="session")
def browser():
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.accept_insecure_certs = True
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync no-proxy-server window-size=1280,1000"
    for flag in flags.split() + (["no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    yield driver
    driver.quit()
