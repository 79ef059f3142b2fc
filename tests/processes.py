"""Watching the processes that a test has started."""

import subprocess
import time


def running(*selection):
    listed = subprocess.run(["ps", "-o", "pid=,stat=", *selection], capture_output=True, text=True)
    return [int(line.split()[0]) for line in listed.stdout.splitlines() if "Z" not in line]


def children_of(process_id):
    return running("--ppid", str(process_id))


def eventually(condition):
    for _ in range(1500):
        if result := condition():
            return result
        time.sleep(0.02)
    raise AssertionError("it never happened")


def await_end(*process_ids):
    eventually(lambda: not running("-p", ",".join(map(str, process_ids))))
