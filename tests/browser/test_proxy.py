"""The dashboard behind nginx, with the configuration that the docs give."""

import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from playwright.sync_api import expect

from .dragging import hold
from .driving import ROOT, chart, free_port, visit

LOGIN = {"username": "class", "password": "shelves"}


@contextmanager
def nginx(url):
    """The address of a proxy on 127.0.0.1 in front of the server at `url`."""
    documented = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text(), re.DOTALL)[1]
    with TemporaryDirectory() as folder:
        port = free_port()
        location = documented.replace("http://127.0.0.1:8501", url).replace("/etc/nginx", folder)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        scratch = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        Path(folder, "shelflab.htpasswd").write_text("{username}:{{PLAIN}}{password}\n".format(**LOGIN))
        Path(folder, "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}"
            f"http {{ access_log off; {scratch} server {{ listen 127.0.0.1:{port}; {location} }} }}"
        )
        with subprocess.Popen(["nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
            try:
                while proxy.poll() is None:
                    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                        break
                    time.sleep(0.02)
                yield f"http://127.0.0.1:{port}"
            finally:
                proxy.terminate()


@pytest.mark.skipif(not shutil.which("nginx"), reason="needs nginx")
def test_a_drag_an_upload_and_a_room_pass_through_nginx(open_browser, url):
    page, phone = (open_browser(http_credentials=LOGIN) for _ in range(2))
    with nginx(url) as public:
        assert open_browser().request.get(public).status == 401
        visit(page, f"{public}/promotion?_surface=map")
        hold(page, "price", 30)
        expect(chart(page, "promotion-surface")).to_have_attribute("data-frames", re.compile(r"\d"))
        page.mouse.up()

        visit(page, f"{public}/fit")
        above_nginxs_own_limit = b"Units,Note\n" + (b"7," + b"x" * 999 + b"\n") * 2000
        file = {"name": "sales.csv", "mimeType": "text/csv", "buffer": above_nginxs_own_limit}
        page.locator("input[type=file]").set_input_files(file)
        expect(page.get_by_role("button", name="Change file")).to_be_visible()

        page.goto(f"{public}/newsvendor?_tab=learn&_learn=teach")
        page.get_by_role("button", name="Open a room").click()
        assert f"http://{page.locator('.room-address').inner_text()}" == f"{public}/join"
        phone.goto(f"{public}/join?room={page.locator('.room-code').inner_text()}")
        phone.get_by_label("Your name").fill("Red")
        phone.get_by_role("button", name="Join", exact=True).click()
        expect(page.locator(".room-names li")).to_have_text(["Red"])
