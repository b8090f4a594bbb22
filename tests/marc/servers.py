"""OAI-PMH and SRU servers on loopback, strict about their protocols, with faults on demand.

with OaiServer() as server:
    server.put("oai:library:1", forms.xml(forms.book()))
    server.script.append(Reply(503, headers={"Retry-After": "0"}))
    list(Harvest(server.url))
"""

import threading
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape


@dataclass
class Reply:
    status: int = 200
    body: str | bytes = ""
    headers: dict = field(default_factory=dict)
    hang: bool = False


class Server:
    """Each request takes the next Reply of `script`; None, or no more, gives the true answer."""

    def __init__(self):
        self.requests = []
        self.script = deque()

    def answer(self, arguments):
        raise NotImplementedError

    def __enter__(self):
        outer, self._stopping = self, threading.Event()

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                arguments = dict(parse_qsl(urlsplit(self.path).query))
                outer.requests.append(arguments)
                reply = outer.script.popleft() if outer.script else None
                reply = reply or Reply(body=outer.answer(arguments))
                if reply.hang:
                    outer._stopping.wait(30)
                    return
                body = reply.body.encode() if isinstance(reply.body, str) else reply.body
                headers = {"Content-Type": "text/xml", "Content-Length": len(body), **reply.headers}
                with suppress(ConnectionError):
                    self.send_response(reply.status)
                    for name, value in headers.items():
                        self.send_header(name, str(value))
                    self.end_headers()
                    self.wfile.write(body)

            def log_message(self, *arguments):
                pass

        self._http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._http.server_port}/catalogue"
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self._stopping.set()
        self._http.shutdown()
        self._http.server_close()


class OaiServer(Server):
    """Its clock is its own, and moves on a day before and after each change."""

    def __init__(
        self, *, prefixes=("oai_dc", "marcxml"), seconds=True, page_size=2, deletions="persistent"
    ):
        super().__init__()
        self.deletions = deletions
        self.prefixes, self.seconds, self.page_size = prefixes, seconds, page_size
        self.clock = datetime(2020, 1, 1, 12)
        self._items = {}
        self._lists = {}

    def put(self, identifier, metadata, sets=()):
        self._items[identifier] = (self.clock + timedelta(days=1), metadata, sets)
        self.clock += timedelta(days=2)

    def delete(self, identifier):
        self.put(identifier, None, self._items[identifier][2])

    def drop(self, identifier):
        """Stop listing a record, with no deleted header."""
        del self._items[identifier]

    def envelope(self, body):
        return (
            '<?xml version="1.0" encoding="UTF-8"?>'
            '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self.clock.isoformat()}Z</responseDate>"
            f"<request>{self.url}</request>{body}</OAI-PMH>"
        )

    def error(self, code):
        return self.envelope(f'<error code="{code}">The request failed</error>')

    def answer(self, arguments):
        verb = arguments.get("verb")
        if verb == "Identify":
            granularity = "YYYY-MM-DDThh:mm:ssZ" if self.seconds else "YYYY-MM-DD"
            return self.envelope(
                f"<Identify><deletedRecord>{self.deletions}</deletedRecord>"
                f"<granularity>{granularity}</granularity></Identify>"
            )
        if verb == "ListMetadataFormats":
            formats = "".join(
                f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix></metadataFormat>"
                for prefix in self.prefixes
            )
            return self.envelope(f"<ListMetadataFormats>{formats}</ListMetadataFormats>")
        return self._list(arguments) if verb == "ListRecords" else self.error("badVerb")

    def _list(self, arguments):
        if token := arguments.get("resumptionToken"):
            if arguments.keys() & {"metadataPrefix", "set", "from", "until"}:
                return self.error("badArgument")
            return (
                self._page(self._lists[token])
                if token in self._lists
                else self.error("badResumptionToken")
            )
        if arguments.get("metadataPrefix") not in self.prefixes:
            return self.error("cannotDisseminateFormat")
        since = arguments.get("from", "0001-01-01")
        if len(since) != 10 and not (self.seconds and len(since) == 20):
            return self.error("badArgument")
        records = [
            self._record(identifier, stamp, metadata)
            for identifier, (stamp, metadata, sets) in self._items.items()
            if f"{stamp.isoformat()}Z" >= since and arguments.get("set") in (None, *sets)
        ]
        return self._page(records) if records else self.error("noRecordsMatch")

    def _record(self, identifier, stamp, metadata):
        datestamp = f"{stamp.isoformat()}Z"[: None if self.seconds else 10]
        header = f"<identifier>{escape(identifier)}</identifier><datestamp>{datestamp}</datestamp>"
        if metadata is None:
            return f'<record><header status="deleted">{header}</header></record>'
        return f"<record><header>{header}</header><metadata>{metadata}</metadata></record>"

    def _page(self, records):
        token = ""
        if rest := records[self.page_size :]:
            token = f"page/{len(self._lists)}&copy=a+b %"
            self._lists[token] = rest
        page = "".join(records[: self.page_size])
        ending = f"<resumptionToken>{escape(token)}</resumptionToken>"
        return self.envelope(f"<ListRecords>{page}{ending}</ListRecords>")


class PmbServer(OaiServer):
    """It keeps no deletions, and lists a new record only once its cache has been renewed."""

    def __init__(self):
        super().__init__(prefixes=("oai_dc", "pmb_xml_unimarc"), deletions="no")
        self._uncached = {}

    def catalogue(self, identifier, metadata):
        self._uncached[identifier] = (self.clock, metadata, ())

    def renew_cache(self):
        self._items |= self._uncached
        self._uncached = {}


class SruServer(Server):
    """Every query matches all of `records`, except "nothing"; an open parenthesis is an error."""

    def __init__(
        self,
        records=(),
        *,
        schema="marcxml",
        version="1.2",
        packed=False,
        gives_next=True,
        page_size=2,
    ):
        super().__init__()
        self.records, self.schema, self.version = list(records), schema, version
        self.packed, self.gives_next, self.page_size = packed, gives_next, page_size

    @staticmethod
    def diagnostic(number, message):
        return (
            '<diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/">'
            f"<uri>info:srw/diagnostic/1/{number}</uri><message>{message}</message></diagnostic>"
        )

    def envelope(self, total, body):
        return (
            '<zs:searchRetrieveResponse xmlns:zs="http://www.loc.gov/zing/srw/">'
            f"<zs:version>{self.version}</zs:version>"
            f"<zs:numberOfRecords>{total}</zs:numberOfRecords>{body}</zs:searchRetrieveResponse>"
        )

    def error(self, number, message, total=0):
        return self.envelope(
            total, f"<zs:diagnostics>{self.diagnostic(number, message)}</zs:diagnostics>"
        )

    def answer(self, arguments):
        if arguments.get("operation") != "searchRetrieve" or "query" not in arguments:
            return self.error(7, "Mandatory parameter not supplied")
        if arguments.get("version") != self.version:
            return self.error(5, "Unsupported version")
        if arguments["query"].count("(") != arguments["query"].count(")"):
            return self.error(10, "Query syntax error")
        if arguments["query"] == "nothing":
            return self.envelope(0, "")
        total, start = len(self.records), int(arguments.get("startRecord", 1))
        if arguments.get("recordSchema") != self.schema:
            return self.error(66, "Unknown schema for retrieval", total)
        if start > total:
            return self.error(61, "First record position out of range", total)
        page = self.records[start - 1 :][: min(self.page_size, int(arguments["maximumRecords"]))]
        body = "".join(
            f"<zs:record><zs:recordData>{escape(record) if self.packed else record}</zs:recordData>"
            f"<zs:recordPosition>{position}</zs:recordPosition></zs:record>"
            for position, record in enumerate(page, start)
        )
        following = start + len(page)
        ending = f"<zs:nextRecordPosition>{following}</zs:nextRecordPosition>"
        more = self.gives_next and following <= total
        return self.envelope(total, f"<zs:records>{body}</zs:records>{ending * more}")


class SudocServer(SruServer):
    """It has no <diagnostic> within <diagnostics>, and ends each good answer with number 0."""

    def __init__(self, records=()):
        super().__init__(records, schema="unimarc", version="1.1", gives_next=False)

    @staticmethod
    def diagnostic(number, message):
        return f"<uri>info:srw/diagnostic/1/{number}</uri><message>{message}</message>"

    def envelope(self, total, body):
        if "<zs:diagnostics>" not in body:
            body += "<zs:diagnostics><uri>info:srw/diagnostic/1/0</uri></zs:diagnostics>"
        return super().envelope(total, body)
