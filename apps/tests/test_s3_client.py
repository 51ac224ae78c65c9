"""How the S3 client meets trouble, and whose credentials it uses. deploy/tests has a real server."""
import os
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from commands import weft


class OneObject(BaseHTTPRequestHandler):
    """It first gives the answers in `server.troubles`; for status 0 it hangs up."""

    def answer(self):
        self.server.seen.append(self.headers)
        status, body = self.server.troubles.pop(0) if self.server.troubles else (200, Path("g.txt").read_bytes())
        if status == 0:
            return
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body if self.command == "GET" else b"")

    do_GET = do_HEAD = answer

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    for name in [name for name in os.environ if name.startswith("AWS_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with ThreadingHTTPServer(("127.0.0.1", 0), OneObject) as server:
        server.seen, server.troubles = [], []
        monkeypatch.setenv("HOME", str(Path.cwd()))
        monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def test_what_may_pass_is_tried_again(server):
    server.troubles = [(503, b""), (0, b""), (429, b""), (500, b"")]
    assert weft("run pagerank s3://b/g.txt -o -").stdout == weft("run pagerank g.txt -o -").stdout


def test_a_refusal_is_final_and_trouble_without_end_is_given_up(server):
    server.troubles = [(403, b"")]
    assert "no AWS credentials were found" in weft("info s3://b/g.txt", 2).stderr and len(server.seen) == 1
    server.troubles = [(503, b"")] * 100
    assert "s3://b/g.txt: HTTP status 503" in weft("info s3://b/g.txt", 2).stderr and len(server.seen) == 8


def test_variables_come_before_the_profile_and_that_before_the_default(server, monkeypatch):
    def signer():
        weft("info s3://b/g.txt")
        headers = server.seen[-1]
        return *re.search(r"=(\w+)/\d+/(.*?)/", headers["Authorization"]).groups(), headers["x-amz-security-token"]

    Path(".aws").mkdir()
    Path(".aws/credentials").write_text("\ufeff[default]\r\nAWS_Access_Key_Id='ONE' # new\raws_secret_access_key=x\r\n"
                                        "; note\r\n[work]\naws_access_key_id = TWO\naws_secret_access_key = y\n"
                                        "aws_session_token = abc==\n")
    Path(".aws/config").write_text("[profile work]\ns3 =\n  region = nested\nregion = eu-west-1\n")
    assert signer() == ("ONE", "us-east-1", None)
    monkeypatch.setenv("AWS_PROFILE", "work")
    assert signer() == ("TWO", "eu-west-1", "abc==")
    for name, value in {"ACCESS_KEY_ID": "THREE", "SECRET_ACCESS_KEY": "z", "REGION": "us-west-2"}.items():
        monkeypatch.setenv(f"AWS_{name}", value)
    assert signer() == ("THREE", "us-west-2", None)
    monkeypatch.setenv("AWS_PROFILE", "wrok")
    assert "the profile wrok" in weft("info s3://b/g.txt", 2).stderr
