"""Yearclass installed away from the checkout. Its dependencies are borrowed, so nothing is downloaded."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from playwright.sync_api import expect

from servers import running
from support import ROOT


def run(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True, **options).stdout


def from_wheel(folder):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def from_git(folder):
    if not shutil.which("git"):
        pytest.skip("needs git")
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", ".venv", ".*_cache", "__pycache__"))
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Trial"]):
        run("git", "-c", "user.name=trial", "-c", "user.email=trial@localhost", *arguments, cwd=folder)
    return f"git+{folder.as_uri()}"


def install(package, folder):
    """The paths of a new environment that has the package."""
    target = folder / "environment"
    venv.create(target)
    paths = sysconfig.get_paths("venv", vars={"base": target, "platbase": target})
    # A folder named in a .pth file is searched, but its own .pth files, which point at the checkout, are not.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python = shutil.which("python", path=paths["scripts"])
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-compile",
        "--no-build-isolation",
        "--ignore-installed",
        package(folder / "source"),
    )
    return paths


def contents(paths):
    library = Path(paths["purelib"])
    files = (file for name in ("yearclass", "recruitment_core") for file in (library / name).rglob("*"))
    return {file.relative_to(library): file.read_bytes() for file in files if file.is_file()}


@pytest.mark.usefixtures("no_warming")
def test_a_copy_from_a_wheel_equals_one_from_git_and_serves_the_same_page(tmp_path, home, visit):
    wheel, paths = install(from_wheel, tmp_path / "wheel"), install(from_git, tmp_path / "git")
    ours, theirs = contents(wheel), contents(paths)
    assert [name for name in ours | theirs if ours.get(name) != theirs.get(name)] == []

    python = shutil.which("python", path=paths["scripts"])
    located = run(
        python, "-c", "from recruitment_core.common.locations import bundled; print(bundled('data'))", cwd=tmp_path
    )
    assert Path(located.strip()).is_relative_to(Path(paths["purelib"]).resolve())
    with running(home, [shutil.which("yearclass", path=paths["scripts"]), "--no-browser", "--port", "0"]) as address:
        page = visit(address, "/drivers?open=published")
        expect(page.locator("#chart-summed-weights")).to_contain_text("0.99")
        expect(page.locator("#drivers-published")).to_contain_text("all 16 models")
        expect(page.locator(".masthead")).to_have_css("background-color", "rgb(20, 87, 140)")
        page.close()
