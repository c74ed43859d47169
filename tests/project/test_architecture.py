"""What the pages for developers name exists, and so does each heading that a page links to."""

import re

import pytest

from .copies import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
SOURCE = [file for folder in ("models", "components") for file in (ROOT / folder).rglob("*.py")]


def text_of(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["architecture.md", "glossary.md"])
def test_every_file_and_name_exists(page):
    pieces = set(re.findall(r"`([^`\s<]+)`", text_of(ROOT / "docs" / page)))
    files = [file.as_posix() for file in (*SOURCE, *ROOT.glob("*.py"), *ROOT.glob("pages/*.py"))]
    paths = {each for each in pieces if each.endswith(".py")}
    assert paths and [each for each in paths if not any(x.endswith(f"/{each}") for x in files)] == []
    words = {word for file in SOURCE for word in re.findall(r"\w+", text_of(file))}
    assert {each for each in pieces if each.isidentifier()} - words <= {"SHELFLAB_REAL_DATA"}


def test_each_decision_is_made_where_the_table_says():
    places = re.findall(r"`(\w+)` in `(?:models/)?([\w/]+\.py)`", text_of(ROOT / "docs/architecture.md"))
    wrong = [
        (name, file)
        for name, file in places
        if not re.search(rf"\b{name}\b ?[(=:]", text_of(ROOT / "models" / file))
    ]
    assert places and wrong == []


def test_every_link_to_a_heading_finds_it():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}

    lost = [
        (page.name, file, anchor)
        for page in PAGES
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", text_of(page))
        if anchor not in anchors(page.parent / file if file else page)
    ]
    assert lost == []
