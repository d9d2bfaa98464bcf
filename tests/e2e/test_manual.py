"""The manual's links and paths lead somewhere. tests/package checks the installed copy."""

import re
from collections import Counter

import pytest

from conftest import ROOT

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*.md")]
SHIPPED = ["common", "daemon", "debian", "docs/man", "examples", "include", "libclient", "proto",
           "sim", "systemd", "tools"]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    """As GitHub makes them, which numbers a heading that comes again."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    counts = Counter(re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings)
    return {f"{name}-{n}" if n else name for name, count in counts.items() for n in range(count)}


def links(page):
    """The file and the anchor of each link within the project."""
    return [((page.parent / path).resolve() if path else page, anchor)
            for path, anchor in re.findall(r"\]\(([^:)#]*)#?([^:)]*)\)", prose(page))]


each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@each_page
def test_links_lead_somewhere(page):
    assert not [f"{file}#{anchor}" for file, anchor in links(page)
                if not file.exists() or anchor and anchor not in anchors(file)]


@each_page
def test_the_source_files_that_a_page_names_exist(page):
    folders = "|".join([*SHIPPED, "docs", "tests"])
    paths = re.findall(rf"`((?:{folders})/[\w./*-]*)`", prose(page))
    assert not [path for path in paths
                if not re.search("NAME|CHIP", path) and not any(ROOT.glob(path))]


def test_the_readme_leads_to_every_page():
    reached = [ROOT / "README.md"]
    for page in reached:
        reached += {file for file, _ in links(page) if file.suffix == ".md"} - set(reached)
    assert set(reached) == set(PAGES)


def test_pages_that_messages_man_pages_units_and_packages_name_exist():
    files = [file for folder in SHIPPED for file in (ROOT / folder).rglob("*") if file.is_file()]
    named = {path for file in [*files, ROOT / "install.sh"]
             for path in re.findall(r"\bdocs/[\w/-]+\.md", file.read_text(errors="replace"))}
    assert named and not [path for path in named if not (ROOT / path).exists()]


def test_man_pages_that_units_name_exist():
    named = {f"{name}.{section}.in" for unit in (ROOT / "systemd").iterdir()
             for name, section in re.findall(r"man:([\w-]+)\((\d)\)", unit.read_text())}
    assert named and all((ROOT / "docs/man" / name).exists() for name in named)
