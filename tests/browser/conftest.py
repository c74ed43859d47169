import pytest

from .driving import chromium, new_page, serving


@pytest.fixture(scope="session")
def url():
    with serving() as server:
        yield server.url


@pytest.fixture(scope="package")
def browser():
    """It ends with these tests, since `asyncio.run` fails in any other while Playwright's loop runs."""
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_browser(browser):
    """Makes pages that share no storage. None may raise a script error or ask another host for anything."""
    pages, faults = [], []

    def watch(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:", "file:")):
            faults.append(request.url)

    def open_one(**options):
        page = new_page(browser, **options)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", watch)
        pages.append(page)
        return page

    yield open_one
    for page in pages:
        page.context.close()
    assert faults == []


@pytest.fixture
def page(open_browser):
    return open_browser()
