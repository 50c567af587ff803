"""The real processes, each stack in a home of its own and on a free port.

`Stack` is `serve`, which restarts what dies. `Services` are the same processes with nobody
watching, for tests that keep one down. Both use SQLite unless they are given a DATABASE_URL; when
the tests themselves run on PostgreSQL, `Services` take a new database on that server.
"""

import atexit
import json
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import ExitStack, closing
from dataclasses import dataclass
from email.message import Message
from functools import cache
from pathlib import Path

from portal.environment import VARIABLES
from portal.home import Home
from portal.processes import children
from portal.processes.reaper import Reaper
from tests.needs import program
from tests.postgres import scratch_database

PATIENCE = 120
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def wait_until(condition, what="the condition", seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s for {what}.")
        time.sleep(0.1)
    return result


def process_table():
    """The parent and the group of every live process, by its id."""
    listing = subprocess.check_output([program("ps"), "-Ao", "pid=,ppid=,pgid=,stat="], text=True)
    rows = (line.split() for line in listing.splitlines())
    return {int(pid): (int(ppid), int(pgid)) for pid, ppid, pgid, state in rows if state[0] != "Z"}


def descendants(pid):
    table, found = process_table(), [pid]
    for each in found:
        found += [child for child, (parent, _) in table.items() if parent == each]
    return found[1:]


@dataclass
class Response:
    status: int
    headers: Message
    content: bytes

    @property
    def text(self):
        return self.content.decode()

    def json(self):
        return json.loads(self.content)


class Installation:
    """A home, and commands run in it."""

    url: str

    def __init__(self, folder, *, command=None, **environ):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.home = Home(self.folder.resolve() / "home")
        self.command = command or children.cohorte()
        ours = {"DJANGO_SETTINGS_MODULE", *(each.name for each in VARIABLES)}
        self.environ = {name: value for name, value in os.environ.items() if name not in ours}
        self.environ |= {"COHORTE_HOME": str(self.home.path), "COHORTE_PRODUCTION": "false"}
        self.environ |= {name: str(value) for name, value in environ.items()}
        self._log = self.folder / "output.log"

    @property
    def log(self):
        return self._log.read_text()

    def migrated(self):
        """With an empty database of today's schema. SQLite's is a copy, which is quicker."""
        if self.environ.get("DATABASE_URL"):
            self.run("migrate", "--skip-checks")
        else:
            self.home.create(with_database=True)
            shutil.copyfile(_migrated_sqlite(), self.home.database)
        return self

    def run(self, *arguments, check=True, input=None, timeout=5 * PATIENCE):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.environ,
            cwd=self.folder,
            input=input or "",
            capture_output=True,
            text=True,
            timeout=timeout,
        )
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def python(self, code):
        """What this code prints, with Django set up and the models imported."""
        return self.run("shell", "-v0", "--traceback", "-c", code).stdout.strip()

    def get(self, path, headers=None):
        request = urllib.request.Request(self.url + path, headers=headers or {})
        try:
            response = DIRECT.open(request, timeout=PATIENCE)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return Response(response.status, response.headers, response.read())


@cache
def _migrated_sqlite():
    original = Installation(tempfile.mkdtemp(prefix="cohorte-migrated-"))
    atexit.register(shutil.rmtree, original.folder, ignore_errors=True)
    original.run("migrate", "--skip-checks")
    return original.home.database


class Stack(Installation):
    def __init__(self, folder, *, examples=False, **options):
        super().__init__(folder, **options)
        self.process = None
        self.arguments = ["serve", "--port", "0", *([] if examples else ["--no-examples"])]

    def __enter__(self):
        self.start()
        return self

    def start(self):
        if self.process:
            self.stop()
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [*self.command, *self.arguments],
                env=self.environ,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                # Or on a busy machine its worker, which gives way, would give way to other tests.
                start_new_session=True,
            )
        self._reaper = Reaper()
        self._reaper.watch([self.process.pid])
        try:
            self.url = wait_until(self._address, "serve to print its address", 3 * PATIENCE)
        except BaseException:
            self.stop()
            raise

    def __exit__(self, *error):
        self.stop()

    def _address(self):
        assert self.process.poll() is None, self.log
        found = re.search(r"running at (http://[\d.:]+)/", self.log)
        return found and found[1]

    @property
    def password(self):
        """Of the user `admin`."""
        return re.search(r"password: (\S+)\n", self.log)[1]

    def pid(self, name):
        """Of the broker, worker, sweep or web, which is also its group's id; None while down."""
        return json.loads(self.home.serving.read_text())["pids"].get(name)

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(30)
        finally:
            self.process.kill()
            self.process.wait()
            self._reaper.watch([])
            self._reaper.close()


class Services(Installation):
    """Nothing runs until it is started: broker, worker, sweep, web, or a second `worker-2`."""

    def __enter__(self):
        with ExitStack() as stack:
            server = os.environ.get("DATABASE_URL", "")
            if server.startswith("postgres") and "DATABASE_URL" not in self.environ:
                self.environ["DATABASE_URL"] = stack.enter_context(scratch_database(server))
            self.migrated()
            self._listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            self._reaper = stack.enter_context(closing(Reaper()))
            self._held = stack.pop_all()
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self._running = {}
        return self

    def __exit__(self, *error):
        self.kill(*self._running)
        self._held.close()

    def start(self, *names, **environ):
        for name in names:
            assert name not in self._running, f"{name} is running"
            child = self._child(name.partition("-")[0], self.environ | environ)
            with self._log.open("ab") as log:
                child.start(log)
            self._running[name] = child
            self._reaper.watch(map(self.pid, self._running))
            if name == "broker":
                wait_until(self.home.broker_socket.exists, "the broker")

    def _child(self, role, environ):
        if role == "broker":
            self.home.broker_socket.unlink(missing_ok=True)
            return children.broker(self.home.broker_socket, environ)
        if role == "web":
            return children.web(self._listener.fileno(), environ)
        return {"worker": children.worker, "sweep": children.sweep}[role](environ)

    def pid(self, name):
        return self._running[name].process.pid

    def stop(self, *names):
        for name in names:
            self._running[name].ask_to_stop()
            self._end(name, patience=10)

    def kill(self, *names):
        """SIGKILL, to every process of it."""
        for name in names:
            self._end(name, patience=0)

    def _end(self, name, patience):
        self._running.pop(name).end(patience)
        self._reaper.watch(map(self.pid, self._running))
