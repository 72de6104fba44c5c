"""The Dockerfile and the Compose file, as far as they can be run without a container engine.

The Dockerfile's install command builds the product, and the Compose file's own commands, variables
and health checks run it, as an ordinary user, against Debian's PostgreSQL and Redis. Only the
addresses are changed: every service is on loopback, at a free port.
"""

import os
import re
import secrets
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest
import requests
import yaml

from runcast.processes import kill_tree
from runcast.services.service import free_port
from tests.fixtures.installation import Installation, eventually, need
from tests.fixtures.river import Remote, admin_token, load_river

ROOT = Path(__file__).resolve().parents[2]
COMPOSE = (ROOT / "docker-compose.yml").read_text()
DOCKERFILE = (ROOT / "Dockerfile").read_text()
NOBODY = 65534
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
UNPRIVILEGED = (
    ["setpriv", f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"] if IS_ROOT else []
)
DOT_ENV = {
    "RUNCAST_URL": "https://runcast.example.org",
    "RUNCAST_SECRET_KEY": secrets.token_hex(32),
    "POSTGRES_PASSWORD": secrets.token_hex(16),
    "REDIS_PASSWORD": secrets.token_hex(16),
}
IMPORT_ALL = (
    "import runcast.celery, django; django.setup();"
    " import runcast.urls, runcast.web, runcast.worker, celery.apps.worker, kombu.transport.redis;"
    " runcast.worker.all_analyses()"
)
THROUGH_PROXY = {
    "Host": "runcast.example.org",
    "X-Forwarded-Proto": "https",
    "X-Forwarded-For": "192.0.2.7",
}


def test_every_service_is_checked_and_restarted_and_only_the_web_is_published():
    compose = yaml.safe_load(COMPOSE)
    services = compose["services"]
    assert set(services) == {"database", "broker", "web", "worker", "beat"}
    for service in services.values():
        assert service["healthcheck"]["test"][0] == "CMD"
        assert service["restart"] == "unless-stopped"
        assert set(service.get("depends_on", [])) <= set(services)
        assert {v.split(":")[0] for v in service.get("volumes", [])} <= set(compose["volumes"])
        assert "container_name" not in service  # it would rule out --scale
    published = {name: service["ports"] for name, service in services.items() if "ports" in service}
    assert published == {"web": ["127.0.0.1:8000:8000"]}


def test_no_secret_has_a_default_and_the_image_is_not_root():
    assert set(re.findall(r"\$\{(\w+):\?", COMPOSE)) == set(DOT_ENV)
    assert not set(re.findall(r"\$\{(\w+)(?::-|\})", COMPOSE)) & set(DOT_ENV)
    assert re.findall(r"^USER (\S+)", DOCKERFILE, re.MULTILINE) == ["10001"]


@pytest.fixture(scope="module")
def folder():
    """Unlike pytest's own temporary folders, one that an ordinary user can enter."""
    with tempfile.TemporaryDirectory(prefix="runcast-deployment-") as name:
        if IS_ROOT:
            os.chown(name, NOBODY, NOBODY)
        yield Path(name)


@pytest.fixture(scope="module")
def image(folder):
    """The variables under which the installed product runs. Its source is gone by then."""
    need(shutil.which("uv"), "uv on PATH")
    python = need(shutil.which("python3", path="/usr/bin"), "system Python") if IS_ROOT else None
    source, target = folder / "source", folder / "image"
    source.mkdir()
    let_in = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    for path in filter(Path.exists, (ROOT / name for name in [*let_in, "uv.lock"])):
        (shutil.copytree if path.is_dir() else shutil.copy)(path, source / path.name)
    [install] = re.findall(r"^RUN (uv .+)", DOCKERFILE, re.MULTILINE)
    variables = {"UV_PROJECT_ENVIRONMENT": str(target), "UV_PYTHON": python or sys.executable}
    variables["UV_COMPILE_BYTECODE"] = "0"  # most of what is installed is never imported
    subprocess.run(shlex.split(install), cwd=source, env=os.environ | variables, check=True)
    shutil.rmtree(source)
    # Compile the rest now, since the ordinary user who will run it cannot write bytecode there.
    builder = {"RUNCAST_HOME": str(folder / "builder"), "RUNCAST_SECRET_KEY": "unused"}
    subprocess.run(
        [target / "bin" / "python", "-c", IMPORT_ALL], env=builder, cwd=folder, check=True
    )
    return {
        "PATH": f"{target / 'bin'}:{os.defpath}",
        "HOME": str(folder),
    }


class Stack(ExitStack):
    """What `docker compose` would do with the file."""

    def __init__(self, folder, image):
        super().__init__()
        self.folder = folder
        postgresql = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
        programs = need(postgresql, "Debian PostgreSQL").parent
        need(shutil.which("redis-server", path=os.defpath), "Debian Redis")
        self.image = image | {"PATH": f"{programs}:{image['PATH']}"}
        self.ports = {name: free_port() for name in ("database", "broker", "web")}
        text = re.sub(r"\$\{(\w+)[^}]*\}", lambda match: DOT_ENV.get(match[1], '""'), COMPOSE)
        for there, here in {
            "database:5432": f"127.0.0.1:{self.ports['database']}",
            "broker:6379": f"127.0.0.1:{self.ports['broker']}",
            "8000": str(self.ports["web"]),
            "0.0.0.0": "127.0.0.1",
            "[CMD, redis-cli,": f"[CMD, redis-cli, -p, '{self.ports['broker']}',",
        }.items():
            text = text.replace(there, here)
        self.services = yaml.safe_load(text)["services"]
        self.containers = {name: self._container(name) for name in self.services}

    def _container(self, name):
        variables = self.image | self.services[name]["environment"]
        if name == "database":
            variables |= {"PGDATA": str(self.folder / "pg"), "PGPORT": str(self.ports[name])}
        container = Installation(self.folder, command=UNPRIVILEGED, **variables)
        container.log = self.folder / f"{name}.log"
        return container

    def up(self, name, *more):
        container = self.enter_context(self.containers[name])
        return container.start(*self.services[name]["command"], *more)

    def is_healthy(self, name):
        _, *check = self.services[name]["healthcheck"]["test"]
        return self.containers[name].attempt(*check).returncode == 0

    def up_servers(self):
        """Also does what the postgres image's entry point does with its variables."""
        wanted = self.services["database"]["environment"]
        password = self.folder / "password"
        password.write_text(wanted["POSTGRES_PASSWORD"])
        self.containers["database"].run(
            "initdb",
            *("--username", wanted["POSTGRES_USER"], "--pwfile", password),
            *("--auth=scram-sha-256", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync"),
        )
        self.up("database", "-h", "127.0.0.1", "-k", "")
        self.up("broker", "--bind", "127.0.0.1", "--port", self.ports["broker"])
        eventually(lambda: all(map(self.is_healthy, ("database", "broker"))), "the servers are up")
        url = self.services["web"]["environment"]["DATABASE_URL"]
        with psycopg.connect(url, dbname="postgres", autocommit=True) as link:
            link.execute(f"CREATE DATABASE {wanted['POSTGRES_DB']}")


@pytest.fixture(scope="module")
def stack(folder, image):
    with Stack(folder, image) as stack:
        stack.up_servers()
        stack.shell = Installation(
            folder,
            command=[*UNPRIVILEGED, "runcast"],
            **stack.image | stack.services["web"]["environment"],
        )
        stack.shell.address = f"http://127.0.0.1:{stack.ports['web']}"
        # All at once on an empty database, as Compose starts them.
        stack.processes = [stack.up(name) for name in ("web", "worker", "worker", "beat")]
        eventually(lambda: stack.is_healthy("web"), "the web server is healthy")
        load_river(stack.shell, "alder")
        stack.river = Remote(stack.shell, "alder", admin_token(stack.shell), THROUGH_PROXY)
        yield stack


def test_behind_the_proxy_pages_are_secure_and_plain_http_is_sent_to_https(stack):
    page = requests.get(f"{stack.shell.address}/sign-in/", headers=THROUGH_PROXY)
    assert page.status_code == 200
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    assert "max-age" in page.headers["Strict-Transport-Security"]
    assert "Secure" in page.headers["Set-Cookie"]
    for asset in re.findall(r'(?:href|src)="(/static/[^"]+)"', page.text) or ["no assets"]:
        assert requests.get(stack.shell.address + asset, headers=THROUGH_PROXY).status_code == 200

    def answer(headers):
        return requests.get(stack.shell.address, headers=headers, allow_redirects=False)

    plain = answer(THROUGH_PROXY | {"X-Forwarded-Proto": "http"})
    assert plain.headers["Location"] == "https://runcast.example.org/"
    assert answer(THROUGH_PROXY | {"Host": "elsewhere.example.org"}).status_code == 400


def test_two_workers_compute_and_either_can_be_lost(stack):
    counted = "SELECT FROM pg_stat_activity WHERE application_name LIKE 'runcast worker%'"
    eventually(lambda: len(stack.shell.query(counted)) == 2, "both workers are connected")
    assert stack.is_healthy("worker")
    assert stack.is_healthy("beat")
    before = stack.river.fresh_projection()

    kill_tree(stack.processes[1])
    assert stack.river.upload(stack.river.next_day()).ok
    assert stack.river.fresh_projection()["rows"] != before["rows"]

    kill_tree(stack.processes[2])
    eventually(lambda: not stack.is_healthy("web"), "the web server's check fails")
    assert not stack.is_healthy("worker")


def test_a_backup_of_the_external_database_serves_from_an_embedded_one(stack, folder):
    stack.shell.run("backup", folder / "agency.zip")
    records = stack.shell.run("export", "alder", "catch_effort")
    with Installation(folder, command=stack.shell.command, **stack.image) as laptop:
        laptop.run("restore", folder / "agency.zip")
        laptop.serve()
        assert laptop.run("export", "alder", "catch_effort") == records
        token = stack.river.headers["Authorization"].removeprefix("Bearer ")
        assert Remote(laptop, "alder", token).fresh_projection()["rows"]
        laptop.run("backup", folder / "laptop.zip")

    for process in stack.processes:
        kill_tree(process)
    stack.shell.run("restore", folder / "laptop.zip", "--replace")
    assert stack.shell.run("export", "alder", "catch_effort") == records
