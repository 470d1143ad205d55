"""Has a real Prometheus scrape a campaign, lints its metrics with promtool, and compares the byte
gauges with the files on disk while the corpus store is evicting. It needs Debian's prometheus."""

import json
import os
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path
from urllib.request import urlopen

from common import BINARY, Tally


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def get(port: int, path: str) -> str:
    try:
        with urlopen(f"http://127.0.0.1:{port}{path}", timeout=10) as response:
            return str(response.read().decode())
    except OSError:
        return ""


def scraped_comparisons(port: int) -> float:
    answer = get(port, "/api/v1/query?query=sum(sszdiff_comparisons_total)")
    results = json.loads(answer)["data"]["result"] if answer else []
    return float(results[0]["value"][1]) if results else 0.0


def gauges_and_sizes(campaign: int, port: int, folder: Path) -> tuple[dict[str, int], dict[str, int]]:
    """The gauges, and the files as they are an instant later with the campaign suspended."""
    lines = [line.split('"') for line in get(port, "/metrics").splitlines() if line.startswith("sszdiff_store_bytes")]
    os.killpg(campaign, signal.SIGSTOP)
    places = {
        "issues": "report/issues/**/*",
        "state": "report/runs/*",
        "log": "report/findings.log",
        "corpus": "corpus/**/*",
    }
    sizes = {
        table: sum(it.stat().st_size for it in folder.glob(place) if it.is_file()) for table, place in places.items()
    }
    os.killpg(campaign, signal.SIGCONT)
    return {table: int(value.split()[1]) for _, table, value in lines}, sizes


def main() -> None:
    tally, port, prometheus_port = Tally(), free_port(), free_port()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        target = {
            "job_name": "sszdiff",
            "scrape_interval": "1s",
            "static_configs": [{"targets": [f"127.0.0.1:{port}"]}],
        }
        (folder / "prometheus.yml").write_text(json.dumps({"scrape_configs": [target]}))
        flags = "run --types shape.* --workers 1 --duration 5m --report-dir report --corpus corpus"
        flags += f" --corpus-max-entries 50 --metrics {port}"
        serve = [
            "prometheus",
            "--config.file=prometheus.yml",
            "--storage.tsdb.path=data",
            f"--web.listen-address=127.0.0.1:{prometheus_port}",
        ]
        quiet = subprocess.DEVNULL
        campaign = subprocess.Popen([BINARY, *flags.split()], cwd=folder, stdout=quiet, stderr=quiet, process_group=0)
        prometheus = subprocess.Popen(serve, cwd=folder, stderr=quiet)
        try:
            deadline = time.monotonic() + 90
            while scraped_comparisons(prometheus_port) == 0 and time.monotonic() < deadline:
                time.sleep(0.5)
            tally.compare("Prometheus has comparisons", scraped_comparisons(prometheus_port) > 0, True)
            metrics = get(port, "/metrics")
            linted = subprocess.run(["promtool", "check", "metrics"], input=metrics, text=True, check=False)
            tally.compare("promtool", (linted.returncode, "sszdiff_iterations_total" in metrics), (0, True))
            # A checkpoint can fall between the scrape and the look at the files.
            for _ in range(3):
                gauges, sizes = gauges_and_sizes(campaign.pid, port, folder)
                if gauges == sizes:
                    break
                time.sleep(0.7)
            print(gauges)
            tally.compare("the byte gauges", gauges, sizes)
            tally.compare("the store's entries", len(list(folder.glob("corpus/kept/*/*"))), 50)
        finally:
            for process in (campaign, prometheus):
                process.terminate()
                process.wait()
    tally.finish("metrics")


if __name__ == "__main__":
    main()
