"""`make screenshot`: takes the README's picture."""

from .driving import ROOT, chromium, new_page, serving, step_slider, visit

if __name__ == "__main__":
    with serving() as server, chromium() as browser:
        page = new_page(browser)
        visit(page, f"{server.url}/promotion")
        step_slider(page, steps=3)
        page.evaluate("document.activeElement.blur()")
        page.screenshot(path=ROOT / "docs/screenshot.png")
