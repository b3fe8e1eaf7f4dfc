from tests.docs.pages import PAGES, Page, for_each


def leads_somewhere(page, link):
    file, _, anchor = link.partition("#")
    target = page.path.parent / file if file else page.path
    return target.exists() and (not anchor or anchor in Page(target).anchors)


@for_each(PAGES)
def test_links_lead_to_files_and_headings_that_exist(page):
    inward = [link for link in page.links if "://" not in link]
    assert [link for link in inward if not leads_somewhere(page, link)] == []


def test_the_readme_links_to_every_page():
    readme, *others = PAGES
    linked = {link.partition("#")[0] for link in readme.links}
    assert {f"docs/{page.name}" for page in others} - linked == set()
