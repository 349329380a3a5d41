import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), ROOT / "examples" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    links = [
        (page, page.parent / name if name else page, anchor)
        for page in PAGES
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    ]
    broken = [link for link in links if not link[1].exists() or (link[2] and link[2] not in anchors(link[1]))]
    assert links
    assert broken == []


@pytest.mark.parametrize("page", ["architecture", "search", "evolution", "moves", "kernels"])
def test_each_term_that_a_page_introduces_is_in_the_glossary(page):
    glossary = (ROOT / "docs/glossary.md").read_text(encoding="utf-8").lower()
    terms = set(re.findall(r"^\| (.+?) \|", glossary, re.MULTILINE))
    introduced = re.findall(r"\*\*(.+?)\*\*", (ROOT / f"docs/{page}.md").read_text(encoding="utf-8").lower())
    assert introduced
    assert [term for term in introduced if not {term, term.removesuffix("s")} & terms] == []


def test_the_librarys_example_recovers_yingkou(monkeypatch):
    monkeypatch.chdir(ROOT)
    (example,), names = (
        re.findall(r"```python\n(.*?)```", (ROOT / "docs/search.md").read_text(), re.DOTALL),
        {},
    )
    exec(example, names)
    assert names["plan"].recovery_cost == pytest.approx(1_790_561, rel=1e-3)
