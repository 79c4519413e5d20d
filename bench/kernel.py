"""Measures the corebook kernel beside ipykernel, through jupyter_client: npm run bench:kernel [-- ROUNDS]"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

import psutil
import zmq
from jupyter_client import KernelManager

ROOT = Path(__file__).resolve().parent.parent
ROUNDS = int(sys.argv[1]) if len(sys.argv) > 1 else 15
CELLS = 100
PATIENCE = 60
# A client that finds a port closed tries again after one to two of these intervals. With ZeroMQ's default, no kernel
# can be seen ready in under 100 ms, so the start is timed both ways.
QUICK_RETRY_MS = 5
DEFAULT_RETRY_MS = 100

# Each cell adds one to a number, and shows the result.
FIRST_CELL = {"corebook": "mov r0, #1", "python3": "x = 1; x"}
CELL = {"corebook": "add r0, r0, #1", "python3": "x += 1; x"}
ENDLESS = "%limit 1000000000000\nagain: add r0, r0, #1\nb again"

READY = "Ready: launch to kernel_info_reply (ms)"
NOTICED = "Ready, to a client with the default retry interval (ms)"
FIRST = "Launch to the first cell's answer (ms)"
ROUND_TRIP = "One-instruction cell, round trip (ms)"
# Other programs on the computer disturb these two much less.
START_WORK = "Processor time until ready (ms)"
CELL_WORK = "Processor time for a cell (ms)"
MEMORY = f"Resident memory after {CELLS} cells (MB)"
INTERRUPT = "Interrupt of an endless loop (ms)"


def milliseconds_since(start):
    return (time.perf_counter() - start) * 1000


def processor_ms(process):
    times = process.cpu_times()
    return (times.user + times.system) * 1000


def finish(client, request):
    """Waits as a front end does, for both idle and the reply. Gives the reply and the kinds of message published."""
    kinds = set()
    while True:
        message = client.get_iopub_msg(timeout=PATIENCE)
        if message["parent_header"].get("msg_id") == request:
            kinds.add(message["msg_type"])
            if message["content"].get("execution_state") == "idle":
                return client.get_shell_msg(timeout=PATIENCE)["content"], kinds


def run_cell(client, code):
    reply, kinds = finish(client, client.execute(code))
    if reply["status"] != "ok" or not kinds & {"display_data", "execute_result"}:
        sys.exit(f"{code!r} showed no result: {reply}")


def time_interrupt(manager, client):
    request = client.execute(ENDLESS)
    time.sleep(0.3)
    start = time.perf_counter()
    manager.interrupt_kernel()
    reply, _ = finish(client, request)
    if reply.get("ename") != "Interrupted":
        sys.exit(f"The loop was not interrupted: {reply}")
    return milliseconds_since(start)


@contextmanager
def started(name, retry_ms):
    """A kernel that is ready, its client, and the time of its launch."""
    manager = KernelManager(kernel_name=name)
    launch = time.perf_counter()
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client = manager.client()
    try:
        client.context.setsockopt(zmq.RECONNECT_IVL, retry_ms)
        client.start_channels(hb=False)
        client.kernel_info()
        client.get_shell_msg(timeout=PATIENCE)
        # Both kernels welcome a subscriber. Until then, a cell's output would be lost.
        client.get_iopub_msg(timeout=PATIENCE)
        yield manager, client, launch
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def measure(name):
    figures = {}
    with started(name, QUICK_RETRY_MS) as (manager, client, launch):
        figures[READY] = milliseconds_since(launch)
        process = psutil.Process(manager.provisioner.pid)
        start_work = processor_ms(process)
        run_cell(client, FIRST_CELL[name])
        figures[FIRST] = milliseconds_since(launch)
        trips = []
        work_before = processor_ms(process)
        for _ in range(CELLS):
            start = time.perf_counter()
            run_cell(client, CELL[name])
            trips.append(milliseconds_since(start))
        figures[ROUND_TRIP] = statistics.median(trips)
        figures[START_WORK] = start_work
        figures[CELL_WORK] = (processor_ms(process) - work_before) / CELLS
        figures[MEMORY] = process.memory_info().rss / 1e6
        if name == "corebook":
            figures[INTERRUPT] = time_interrupt(manager, client)
    with started(name, DEFAULT_RETRY_MS) as (_, _, launch):
        figures[NOTICED] = milliseconds_since(launch)
    return figures


def report(samples):
    """Prints a Markdown table, and gives whether every target is met."""
    ours, theirs = ({row: statistics.median(values) for row, values in samples[name].items()} for name in CELL)
    targets = {
        READY: ("at most 1/3", ours[READY] <= theirs[READY] / 3),
        ROUND_TRIP: ("at most 1/2", ours[ROUND_TRIP] <= theirs[ROUND_TRIP] / 2),
        MEMORY: ("under 100 MB", max(samples["corebook"][MEMORY]) < 100),
        INTERRUPT: ("under 100 ms", max(samples["corebook"][INTERRUPT]) < 100),
    }
    print(f"| Median of {ROUNDS} | corebook | ipykernel | Ratio | Target |\n| --- | ---: | ---: | ---: | --- |")
    for row, value in ours.items():
        peer = f"{theirs[row]:.1f} | {value / theirs[row]:.2f}" if row in theirs else " | "
        target = f"{targets[row][0]}: {'met' if targets[row][1] else 'MISSED'}" if row in targets else ""
        print(f"| {row} | {value:.1f} | {peer} | {target} |")
    print(f"\nLongest interrupt: {max(samples['corebook'][INTERRUPT]):.1f} ms. Load average: {psutil.getloadavg()[0]:.1f}.")
    return all(is_met for _, is_met in targets.values())


def main():
    samples = {name: defaultdict(list) for name in CELL}
    with tempfile.TemporaryDirectory() as home:
        for variable in ("JUPYTER_DATA_DIR", "JUPYTER_PATH", "JUPYTER_CONFIG_DIR", "IPYTHONDIR"):
            os.environ[variable] = home
        subprocess.run(["node", ROOT / "dist" / "corebook.js", "install"], check=True, capture_output=True)
        # The first start of each fills the disk cache and makes IPython's profile.
        for name in CELL:
            measure(name)
        for round_number in range(ROUNDS):
            for name in sorted(CELL, reverse=round_number % 2 == 1):
                for row, value in measure(name).items():
                    samples[name][row].append(value)
    return 0 if report(samples) else 1


if __name__ == "__main__":
    sys.exit(main())
