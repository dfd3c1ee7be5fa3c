"""`shoka serve` on loopback, with headless Chromium where it is installed."""

import asyncio
import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager

import aiohttp
import pyte
import pytest
from playwright.sync_api import sync_playwright

from tests.support import add

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def serving(library, *options):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [
        sys.executable,
        "-m",
        "shoka.app",
        "--db",
        library.path,
        "serve",
        "--port",
        str(port),
        *options,
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = f"http://127.0.0.1:{port}/"
            assert url in process.stderr.readline()
            yield url
        finally:
            process.terminate()


@pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("SHOKA_BROWSER_TESTS"), reason="Chromium is not installed"
)
def test_a_reader_searches_in_japanese_and_nothing_comes_from_another_host(library):
    add(library, title="図書館技術研究")
    screen, requests = pyte.Screen(200, 60), []
    stream = pyte.ByteStream(screen)

    def wait_for(text):
        for _try in range(600):
            if text in "\n".join("".join(row[x].data for x in range(200)) for row in screen.buffer.values()):
                return
            page.wait_for_timeout(100)
        pytest.fail(f"{text!r} never appeared")

    with serving(library) as url, sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on(
            "websocket",
            lambda ws: ws.on("framereceived", lambda data: isinstance(data, bytes) and stream.feed(data)),
        )
        page.goto(url)
        wait_for("HOLDINGS")
        page.wait_for_function("() => document.activeElement.tagName == 'TEXTAREA'")
        input_method = page.context.new_cdp_session(page)
        input_method.send(
            "Input.imeSetComposition", {"text": "としょかんぎじゅつ", "selectionStart": 9, "selectionEnd": 9}
        )
        input_method.send("Input.insertText", {"text": "図書館技術"})
        wait_for("1 found")
        page.keyboard.type(" 12(4)")
        wait_for("Yes: v.12 no.4")
        page.keyboard.press("Control+q")
        page.keyboard.press("F3")
        wait_for("12巻4号")
    assert requests and all(each.startswith(url) for each in requests)


async def test_visitors_are_capped_and_an_idle_one_gives_up_their_place(library):
    with serving(library, "--max-connections", "1", "--idle-timeout", "3") as url:
        async with aiohttp.ClientSession() as client, asyncio.timeout(60):
            with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
                await client.ws_connect(f"{url}ws", origin="http://elsewhere.example")
            first = await client.ws_connect(f"{url}ws?width=99999&height=x")
            with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
                await client.ws_connect(f"{url}ws")
            assert "Too many" in await (await client.get(url)).text()
            async for _message in first:
                pass
            while (await client.get(url)).status != 200:
                await asyncio.sleep(0.1)


def test_a_port_in_use_is_explained(library, shoka):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _out, err = shoka("--db", library.path, "serve", "--port", taken.getsockname()[1])
    assert status == 1 and "cannot be served" in err
