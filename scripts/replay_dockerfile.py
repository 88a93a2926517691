"""Carry out the Dockerfile's steps without Docker, then run its command as its user and ask it for a page.

A temporary folder stands for the image's root, and a bare copy of this Python for the base image. Only the package
installer's settings are passed in. Run by root, the build is root's and the server is not, as in the image.
Uses the standard library alone.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from environment import ROOT
from servers import free_port

_FOR_THE_INSTALLER = re.compile(r"PIP_.*|SSL_CERT.*|REQUESTS_CA_BUNDLE|(HTTPS?|NO)_PROXY", re.IGNORECASE)


class Image:
    def __init__(self, root: Path) -> None:
        self.root = self.folder = root
        self.variables: dict[str, str] = {}
        self.user: dict[str, Any] = {}
        self.commands: dict[str, list[str]] = {}

    def step(self, instruction: str, rest: str) -> None:
        match instruction, shlex.split(rest):
            case "FROM", [base] if base.startswith("python:3"):
                self._base()
            case "ENV", pairs:
                for name, _, value in (pair.partition("=") for pair in pairs):
                    self.variables[name] = str(self._path(value)) if value.startswith("/") else value
            case "WORKDIR", [path]:
                self.folder = self._path(path)
                self.folder.mkdir(parents=True, exist_ok=True)
            case "COPY", [*sources, target]:
                self._copy(sources, self._path(target))
            case "RUN", _:
                passed = {name: value for name, value in os.environ.items() if _FOR_THE_INSTALLER.fullmatch(name)}
                passed["PIP_COMPILE"] = "0"  # most modules are never imported, and the rest are compiled then
                shell = ["sh", "-ec", rest if os.geteuid() == 0 else f"chown() {{ :; }}; {rest}"]
                subprocess.run(
                    shell, cwd=self.folder, env=passed | self.variables, check=True, stdout=subprocess.DEVNULL
                )
            case "USER", [ids]:
                user, group = map(int, ids.split(":"))
                self.user = {"user": user, "group": group, "extra_groups": []} if os.geteuid() == 0 else {}
            case "CMD" | "HEALTHCHECK", _:
                self.commands[instruction] = json.loads(rest.removeprefix("CMD"))
            case "VOLUME" | "EXPOSE", _:
                pass
            case _:
                sys.exit(f"This script cannot replay: {instruction} {rest}")

    def start(self, *command: str) -> "subprocess.Popen[str]":
        return subprocess.Popen(
            command, cwd=self.folder, env=self.variables, stdout=subprocess.PIPE, text=True, **self.user
        )

    def output(self, *command: str) -> str:
        process = self.start(*command)
        said = process.communicate()[0]
        _require(process.returncode == 0, f"{command} failed")
        return said

    def _path(self, path: str) -> Path:
        return self.root / path[1:] if path.startswith("/") else self.folder / path

    def _base(self) -> None:
        prefix, source = self.root / "usr/local", Path(sys.base_prefix)
        python = Path(sys.executable).resolve()
        if source.is_relative_to("/usr"):  # every user can run it where it is
            subprocess.run([str(python), "-m", "venv", str(prefix)], check=True)
            self.variables = {"PATH": f"{prefix}/bin:/usr/bin:/bin"}
            return
        shutil.copytree(
            source / "lib", prefix / "lib", ignore=shutil.ignore_patterns("site-packages", "test", "*.a", "*.opt-?.pyc")
        )
        (prefix / "bin").mkdir()
        shutil.copy(python, prefix / "bin/python")
        self.variables = {"PATH": f"{prefix}/bin:/usr/bin:/bin", "LD_LIBRARY_PATH": str(prefix / "lib")}
        self.output("python", "-m", "ensurepip", "--default-pip")

    def _copy(self, sources: list[str], target: Path) -> None:
        ignored = [line.removeprefix("**/") for line in (ROOT / ".dockerignore").read_text().split()]
        for source in (ROOT / name for name in sources):
            if source.is_dir():
                shutil.copytree(source, target, ignore=shutil.ignore_patterns(*ignored), dirs_exist_ok=True)
            else:
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(source, target)


def try_out(image: Image) -> None:
    _require(image.output("id", "-u").strip() != "0", "the image runs as root")
    built = sorted(Path(image.variables["NUMBA_CACHE_DIR"]).rglob("*"))
    _require(json.loads(image.output("yearclass", "ricker", "michigan-alewife", "--json"))["n"] > 0, "no fit")
    _require(bool(built) and sorted(Path(image.variables["NUMBA_CACHE_DIR"]).rglob("*")) == built, "it compiled again")
    port = str(free_port())
    serve, check = (
        [part.replace("8050", port).replace("0.0.0.0", "127.0.0.1") for part in image.commands[name]]
        for name in ("CMD", "HEALTHCHECK")
    )
    image.variables["YEARCLASS_HOSTS"] = "yearclass.example"  # which asks for sign-in on loopback, as 0.0.0.0 would
    with image.start(*serve) as server:
        try:
            assert server.stdout is not None
            token = server.stdout.readline().partition("token=")[2].split()[0]
            image.output(*check)
            for path, key, status in (
                ("/drivers", "", 401),
                ("/drivers", token, 200),
                ("/download/data/trawl-template.csv", token, 200),
            ):
                connection = HTTPConnection("127.0.0.1", int(port))
                connection.request(
                    "GET", path, headers={"Accept": "text/html"} | ({"Authorization": f"Bearer {key}"} if key else {})
                )
                _require(connection.getresponse().status == status, f"{path} did not answer {status}")
        finally:
            server.terminate()
    _require(any((Path(image.variables["YEARCLASS_HOME"]) / "cache").iterdir()), "its user cannot write its folder")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        sys.exit(f"The Dockerfile's replay failed: {fault}.")


def main() -> None:
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as folder:
        (root := Path(folder)).chmod(0o755)
        image = Image(root)
        for line in (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines():
            if line.strip() and not line.startswith("#"):
                image.step(*line.split(maxsplit=1))
        try_out(image)
    print("The Dockerfile's steps were replayed, and its server answered.")


if __name__ == "__main__":
    main()
