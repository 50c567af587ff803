"""A PostgreSQL server of a test's own, on a socket in a temporary folder."""

import os
import shutil
import subprocess
import tempfile
import time
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlsplit

from tests.needs import program

DEBIAN_FOLDERS = os.pathsep.join(map(str, sorted(Path("/usr/lib/postgresql").glob("*/bin"))))


@contextmanager
def scratch_database(url):
    """The URL of a new database on the same server, which is dropped afterwards."""
    import psycopg

    name = f"cohorte_scratch_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Postgres:
    def __enter__(self):
        self.bin = Path(program("initdb", path=DEBIAN_FOLDERS)).resolve().parent
        self.folder = tempfile.mkdtemp(prefix="cohorte-postgres-")
        self.user = "nobody" if os.geteuid() == 0 else None  # It refuses to run as root.
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run("initdb", "data", "-U", "cohorte", "-A", "trust", "-E", "UTF8", "--no-sync")
        self.start()
        return self

    def __exit__(self, *error):
        if Path(self.folder, "data", "postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        options = f"-c listen_addresses= -c fsync=off -k {self.folder}"
        self._run("pg_ctl", "start", "-D", "data", "-w", "-l", "server.log", "-o", options)

    def stop(self):
        """As a crash would."""
        self._run("pg_ctl", "stop", "-D", "data", "-w", "-m", "immediate")

    def new_database(self, name, copy_of="template1"):
        """Its DATABASE_URL."""
        self._run("createdb", "-h", self.folder, "-U", "cohorte", "--template", copy_of, name)
        return f"postgres://cohorte@{quote(self.folder, safe='')}/{name}"

    @contextmanager
    def pooled(self, name):
        """The DATABASE_URL through PgBouncer, where nothing outlives a transaction."""
        Path(self.folder, "users").write_text('"cohorte" ""\n')
        Path(self.folder, "pool.ini").write_text(
            f"[databases]\n{name} = host={self.folder}\n"
            f"[pgbouncer]\nunix_socket_dir = {self.folder}\nlisten_port = 6432\n"
            "auth_type = trust\nauth_file = users\n"
            "pool_mode = transaction\nserver_reset_query_always = 1\n"
        )
        command = [program("pgbouncer", path="/usr/sbin"), "--quiet", "pool.ini"]
        with subprocess.Popen(command, cwd=self.folder, user=self.user) as pool:
            try:
                while pool.poll() is None and not Path(self.folder, ".s.PGSQL.6432").exists():
                    time.sleep(0.02)
                yield f"postgres://cohorte@{quote(self.folder, safe='')}:6432/{name}"
            finally:
                pool.kill()

    def _run(self, name, *arguments):
        done = subprocess.run(
            [self.bin / name, *arguments],
            cwd=self.folder,
            user=self.user,
            env={"LC_ALL": "C"},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
