"""The server's own time and memory under many visitors. They speak Streamlit's protocol, so no browser takes a core."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.Common_pb2 import FileURLsRequest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.browsing import COMMAND, peak_memory
from benchmarks.common import photo_zip, table
from tests.browser import serve


class Visitor:
    def __init__(self, url: str, stack: ExitStack) -> None:
        self.url, self.http = url, stack.enter_context(requests.Session())
        self.http.trust_env = False
        self.http.get(f"{url}/_stcore/health")  # which sets the cookie that an upload needs
        self.socket = stack.enter_context(connect(f"ws{url[4:]}/_stcore/stream", max_size=None, proxy=None))
        self.session = self.uploader = ""
        self.run(BackMsg(rerun_script=ClientState(query_string="")))

    def messages(self) -> Iterator[Any]:
        while True:
            yield ForwardMsg.FromString(self.socket.recv(timeout=300, decode=False))

    def run(self, request: BackMsg) -> str:
        """Until the page's script has ended. Gives the page's heading."""
        self.socket.send(request.SerializeToString())
        heading = ""
        for message in self.messages():
            element = message.delta.new_element
            assert not element.HasField("exception"), element.exception.message
            self.session = self.session or message.new_session.initialize.session_id
            self.uploader = self.uploader or element.file_uploader.id
            heading = heading or element.heading.body
            if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                break
        return heading

    def upload(self, content: bytes, name: str = "photos.zip") -> None:
        asking = BackMsg(file_urls_request=FileURLsRequest(request_id="1", file_names=[name], session_id=self.session))
        self.socket.send(asking.SerializeToString())
        urls = next(m for m in self.messages() if m.HasField("file_urls_response")).file_urls_response.file_urls[0]
        token = {"X-Xsrftoken": self.http.cookies.get("_streamlit_xsrf") or ""}
        self.http.put(self.url + urls.upload_url, files={"file": (name, content)}, headers=token).raise_for_status()
        request = BackMsg()
        widget = request.rerun_script.widget_states.widgets.add(id=self.uploader)
        widget.file_uploader_state_value.uploaded_file_info.add(file_id=urls.file_id, name=name, file_urls=urls)
        assert "photos" in self.run(request)


def all_at_once(url: str, count: int, content: bytes) -> float:
    with ExitStack() as stack, ThreadPoolExecutor(count) as pool:
        visitors = [Visitor(url, stack) for _ in range(count)]
        began = time.perf_counter()
        list(pool.map(lambda visitor: visitor.upload(content), visitors))
        return time.perf_counter() - began


def rows(content: bytes) -> Iterator[list[Any]]:
    alone = 0.0
    for count, rounds in ((1, 5), (10, 1), (30, 1)):
        with serve(*COMMAND) as (url, server), peak_memory(server.pid) as peak:
            all_at_once(url, 1, content)  # imports
            took = float(np.median([all_at_once(url, count, content) for _ in range(rounds)]))
            alone = alone or took
            yield [count, f"{took:.1f} s", f"{took / alone:.1f}x", peak()]


def main(data: Path) -> None:
    header = ["visitors", "until all pages are complete", "against one", "the server's peak memory"]
    table("Visitors who upload the 210 photos at once", header, rows(photo_zip(data)))
