"""The live pages in Chromium, on a laptop's screen and on a phone's."""

import re
import signal
import time
from types import SimpleNamespace

import grpc
import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from harness import Subfloor, fetch, free_port, wait_for

ENDLESS = "simulate array:p=23,gamma=3 --ebn0 4 --frames 1e12 --detach"
DECODER = "--decoder min-sum --schedule layered --fixed 4.2 --offset 0.5 --iterations 10"
SCREENS = {"laptop": (1280, 720), "phone": (390, 780)}


class Page:
    def __init__(self, browser, screen):
        self.browser = browser
        self.run = browser.execute_script
        self.width, self.height = SCREENS[screen]
        metrics = {"width": self.width, "height": self.height, "deviceScaleFactor": 1}
        browser.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride", {**metrics, "mobile": screen == "phone"}
        )

    def open(self, url):
        self.browser.get(url)
        assert self.run("return document.documentElement.scrollWidth") <= self.width

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.run(script, selector)

    def text(self, selector):
        return "\n".join(self.texts(selector))

    def in_view(self, selector):
        box = self.run("return arguments[0].getBoundingClientRect().toJSON()", self.find(selector))
        return box["height"] > 0 and box["top"] >= 0 and box["bottom"] <= self.height + 1

    def wait_for_refreshes(self, count):
        script = "return performance.getEntriesByType('resource').length"
        before = self.run(script)
        wait_for(lambda: self.run(script) >= before + count)


@pytest.fixture(params=SCREENS)
def page(request, browser):
    yield Page(browser, request.param)
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    browser.get("about:blank")
    browser.get_log("browser")


@pytest.fixture(scope="module")
def crowd(request, tmp_path_factory, stubs):
    """A coordinator with an optimisation, a tuning, a comparison and 497 jobs called "run N"."""
    from subfloor.v1 import coordinator_pb2, coordinator_pb2_grpc, spec_pb2

    runner = Subfloor(tmp_path_factory.mktemp("crowd"))
    request.addfinalizer(runner.close)
    _, address, url = runner.serve()
    here = f"--server {address} --threads 2 --work 3s"
    optimize = runner.json(f"optimize qc:gamma=3,kappa=8,z=17 --ebn0 7 {DECODER} {here}")
    tune = runner.json(f"tune tanner155 --ebn0 5 {DECODER} {here}")
    # A forced method gives every point a warning.
    forced = "--ebn0 5,6 --iterations 5 --method planting"
    compare = runner.json(f"compare tanner155 array:p=11,gamma=3 {forced} {here}")
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        service = coordinator_pb2_grpc.CoordinatorStub(channel)
        for number in range(497):
            spec = spec_pb2.JobSpec(name=f"run {number} é&#", seed=number + 1)
            spec.code.recipe = "tanner155"
            spec.simulate.channel.ebn0.append(3)
            service.PauseJob(coordinator_pb2.JobRef(id=service.SubmitJob(spec).id))
    return SimpleNamespace(
        runner=runner, address=address, url=url, optimize=optimize, tune=tune, compare=compare
    )


def test_each_of_500_jobs_is_found_by_paging_or_by_search(crowd, page):
    page.open(crowd.url)
    seen = page.texts("#jobs .id a")
    while page.texts("#next"):
        page.open(page.find("#next").get_attribute("href"))
        seen += page.texts("#jobs .id a")
    assert len(seen) == len(set(seen)) == 500 and seen[-1] == crowd.optimize["job_id"]

    page.find("input").send_keys("é&# RUN", Keys.ENTER)
    wait_for(lambda: "of 497" in page.text("#jobs nav"))
    page.find("#last").click()
    wait_for(lambda: "476 to 497 of 497" in page.text("#jobs nav"))
    page.find("#jobs tr:last-child a").click()
    wait_for(lambda: page.browser.title.startswith("run 0 é&#, job "))
    assert page.browser.current_url == f"{crowd.url}/?job={seen[-4]}" and page.in_view("h2")

    page.open(crowd.url + '/?search="><script>&page=99')
    assert "No job has" in page.text("#jobs") and len(page.texts("script")) == 1
    assert page.find("input").get_attribute("value") == '"><script>'


def test_the_downloads_are_the_files_of_the_command(crowd, page, tmp_path):
    def download(job, file):
        page.find(f'[id="get-{file}"]').click()
        path = tmp_path / f"{job}-{file}"
        wait_for(path.exists)
        return path.read_bytes()

    def written(command, file):
        crowd.runner.run(f"{command} --server {crowd.address} -o {tmp_path / file}")
        return (tmp_path / file).read_bytes()

    behaviour = {"behavior": "allow", "downloadPath": str(tmp_path)}
    page.browser.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
    job = crowd.optimize["job_id"]
    page.open(f"{crowd.url}/?job={job}")
    assert crowd.optimize["code_hash"] in page.text(".job-file")
    for command, file in (
        ("jobs show", "code.qc"),
        ("report", "points.csv"),
        ("report --profile", "profile.tex"),
        ("report", "report.html"),
    ):
        assert download(job, file) == written(f"{command} {job}", file)
    assert download(job, "plot.pdf").startswith(b"%PDF-")
    job = crowd.tune["job_id"]
    page.open(f"{crowd.url}/?job={job}")
    assert download(job, "decoder.yaml") == written(f"jobs show {job}", "decoder.yaml")
    assert fetch(f"{crowd.url}/download?job={job}&file=../CURRENT")[0] == 404


def test_the_page_and_the_report_have_every_row_and_warning_of_the_terminal(crowd, page, tmp_path):
    def both_pages(job):
        crowd.runner.run(f"report {job} --server {crowd.address} -o {tmp_path}/{job}.html")
        shown = crowd.runner.run(f"jobs show {job} --server {crowd.address}")[0]
        for url in (f"{crowd.url}/?job={job}", f"file://{tmp_path}/{job}.html"):
            page.open(url)
            assert page.texts(f"#rates-{job} .warning") == re.findall(r"^Warning \(.*", shown, re.M)
            yield shown

    job = crowd.optimize["job_id"]
    for shown in both_pages(job):
        rows = re.findall(r"^  (\S+ dB, \w+) +(\S+ \(.*?\)|< \S+)", shown, re.M)
        cells = [page.texts(f"#rates-{job} > .scroll td:nth-child({n})") for n in (1, 2)]
        assert list(zip(*cells)) == rows and len(rows) > 2
    for _ in both_pages(crowd.compare["job_id"]):
        assert all(f"Warning ({place} dB" in page.text(".warning") for place in (5, 6))


def test_a_refresh_keeps_what_the_reader_is_doing(subfloor, page):
    _, address, url = subfloor.serve()
    name = "<script>document.title = 1</script>"
    job = subfloor.run(f"{ENDLESS} --name '{name}' --server {address}")[0].strip()
    subfloor.start(f"worker --server {address} --threads 1")
    page.open(f"{url}/?job={job}")
    wait_for(lambda: len(page.texts(".plots .simulated")) == 2 and page.texts("figure svg"))
    assert name in page.text("h2") and page.browser.title.startswith(name)
    assert len(page.texts("script")) == 1 and page.texts("#workers td")

    page.find(f"#settings-{job} summary").click()
    page.find(f"#counts-{job} summary").click()
    # The laptop's table is made to need scrolling too.
    page.run("document.styleSheets[0].insertRule('.scroll { max-width: 300px }')")
    table = page.find(f"#counts-{job} .scroll")
    page.run("arguments[0].scrollLeft = 150", table)
    page.run("document.getElementById('get-points.csv').focus()")
    subfloor.run(f"{ENDLESS} --seed 2 --server {address}")
    counts = table.text
    wait_for(lambda: table.text != counts)
    assert page.run("return arguments[0].scrollLeft", table) == 150 and table.is_displayed()
    assert page.run("return document.activeElement.id") == "get-points.csv"
    assert name in page.text(f"#job-{job} h2")
    assert "recipe: array:p=23,gamma=3" in page.find(".job-file").text

    page.run("getSelection().selectAllChildren(arguments[0])", table)
    wait_for(lambda: "paused while text is selected" in page.text("#notice"))
    selected = page.run("return getSelection().toString()")
    page.wait_for_refreshes(1)
    assert page.run("return getSelection().toString()") == selected and page.in_view("#notice")
    counts = table.text
    page.run("getSelection().removeAllRanges()")
    wait_for(lambda: table.text != counts and not page.text("#notice"))

    page.open(url)
    assert name in page.text("#jobs")
    assert (page.browser.title, len(page.texts("script"))) == ("Jobs \u00b7 Subfloor", 1)
    page.find("input").send_keys("half a wo")
    progress = page.text("#jobs table")
    wait_for(lambda: page.text("#jobs table") != progress)
    assert page.run("return document.activeElement.value") == "half a wo"
    assert [entry for entry in page.browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_lost_workers_restarts_and_deleted_jobs_are_told_apart(subfloor, page):
    port = free_port()
    flags = f"--lease 2s --http 127.0.0.1:{free_port()}"
    server, address, url = subfloor.serve(port=port, flags=flags)
    job = subfloor.run(f"{ENDLESS} --server {address}")[0].strip()
    worker = subfloor.start(f"worker --server {address} --threads 1")
    page.open(f"{url}/?job={job}")
    wait_for(lambda: "frames/s" in page.text(".progress"))
    worker.kill()
    wait_for(lambda: "there are no workers" in page.text(".progress"))
    assert not re.search("frames/s|left", page.text(".progress"))
    assert page.text("h2 .state") == "waiting"
    assert "was lost" in page.text("#incidents")
    subfloor.start(f"worker --server {address} --threads 1")
    wait_for(lambda: "has started there" in page.text("#incidents"))

    server.kill()
    server.wait()
    page.run("scrollTo(0, 600)")
    wait_for(lambda: "No answer from the coordinator" in page.text("#notice"))
    assert page.run("return scrollY") > 100 and page.in_view("#notice")
    subfloor.serve(port=port, flags=flags)
    wait_for(lambda: "was restarted" in page.text("#incidents") and not page.text("#notice"))

    subfloor.run(f"jobs cancel {job} --server {address}")
    subfloor.run(f"jobs delete {job} --server {address}")
    assert wait_for(lambda: page.text("#notice")).startswith("This job has been deleted.")


def test_a_silent_worker_is_waited_for_until_its_lease_lapses(subfloor):
    _, address, _ = subfloor.serve(flags="--lease 10m")
    job = subfloor.run(f"{ENDLESS} --server {address}")[0].strip()
    worker = subfloor.start(f"worker --server {address} --threads 1")
    wait_for(lambda: subfloor.frames_done(f"--server {address}"))

    def progress():
        time.sleep(0.3)
        return subfloor.json(f"jobs show {job} --server {address}")["progress"]

    worker.send_signal(signal.SIGSTOP)
    waiting = wait_for(lambda: (now := progress()).get("waits_for") and now)
    assert not waiting.get("frames_per_second")
    worker.send_signal(signal.SIGCONT)
    wait_for(lambda: not progress().get("waits_for"))


def test_the_browser_asks_again_after_a_wrong_or_a_replaced_token(subfloor, page):
    def sign_in(role):
        token = (subfloor.folder / f"keys/{role}/token").read_text().strip()
        page.browser.get(url.replace("//", f"//me:{token}@"))

    subfloor.run("credentials keys")
    flags = f"--credentials keys/coordinator --http 127.0.0.1:{free_port()}"
    server, _, url = subfloor.serve(flags=flags)
    sign_in("worker")
    assert not page.texts("#jobs")
    sign_in("client")
    assert "None yet" in page.text("#jobs")

    server.kill()
    server.wait()
    for file in ("coordinator/client.token", "client/token"):
        (subfloor.folder / "keys" / file).write_text("5a" * 32)
    subfloor.serve(flags=flags)
    wait_for(lambda: "token is not accepted" in page.text("#notice"))
    sign_in("client")
    assert "None yet" in page.text("#jobs")
