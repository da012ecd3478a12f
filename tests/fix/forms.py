"""Messages, and the forms in which people save them."""

import base64
import csv
import io
import json
from collections.abc import Callable

from streams.fix.framing.wire import DataTags, with_envelope

DATA_TAGS = DataTags({95: 96, 212: 213, 354: 355, 1401: 1402})


def message(*fields: bytes, version: bytes = b"FIX.4.4") -> bytes:
    return with_envelope(version, b"".join(field + b"\x01" for field in fields))


def quote(*fields: bytes, quote_id: bytes = b"Q1", time: bytes = b"20250303-10:00:00.000") -> bytes:
    header = (b"35=S", b"49=BANK", b"56=FUND", b"34=7", b"52=" + time)
    return message(*header, b"117=" + quote_id, b"55=EUR/USD", *fields, b"132=1.08512")


def with_data(data: bytes) -> bytes:
    return quote(b"354=%d" % len(data), b"355=" + data)


def piped(data: bytes) -> bytes:
    return data.replace(b"\x01", b"|")


def as_json(data: bytes) -> bytes:
    return json.dumps({"at": "10:00", "fix": data.decode(), "way": "in"}).encode()


def as_csv(data: bytes, separator: str = ",") -> bytes:
    row = io.StringIO()
    writer = csv.writer(row, delimiter=separator, quoting=csv.QUOTE_ALL, lineterminator="")
    writer.writerow(["10:00", "", data.decode(), "in"])
    return row.getvalue().encode()


def as_logstash(data: bytes, indent: int | None = None) -> bytes:
    record = {"event": {"original": f"10:00 IN {data.decode()}"}, "message": data.decode()}
    return json.dumps(record, indent=indent).encode()


def as_connect(data: bytes) -> bytes:
    payload = base64.b64encode(data).decode()
    return json.dumps({"schema": {"type": "bytes"}, "payload": payload}).encode()


DELIMITERS = [
    *(b"|", b" | ", b"| ", b"^A", b"^", b" ", b"\t", b";", b",", b"<SOH>", b"[SOH]"),
    *(rb"\001", rb"\x01", rb"\u0001", b"#001", b"_x0001_", b"&#1;", "\u2401".encode()),
    *(b"\n", b"\r\n", b"|\n"),
]

WRAPPERS: dict[str, Callable[[bytes], bytes]] = {
    "quickfix file": lambda m: b"20250303-10:00:00.000000000 : " + m,
    "quickfix screen": lambda m: b"<20250303-10:00:00, FIX.4.4:A->B, incoming>\n  (" + m + b")",
    "quickfix/j file": lambda m: b"20250303-10:00:00.000: " + m,
    "quickfix/j screen": lambda m: b"<20250303-10:00:00, FIX.4.4:A->B, outgoing> (" + m + b")",
    "syslog": lambda m: b'<14>1 2025-03-03T10:00:00Z gw fix - - [m s="1"] ' + m + b" [12us]",
    "rsyslog": lambda m: b"Mar  3 10:00:00 gw fix[81]: " + m.replace(b"\x01", b"#001"),
    "prefix ending in a digit": lambda m: b"seq 5" + m,
    "prefix with a stray quote": lambda m: b'rack 19" ' + m,
    "no final delimiter": lambda m: m[:-1],
    "byte-order mark": lambda m: b"\xef\xbb\xbf" + m,
    "json": as_json,
    "json with pipes": lambda m: as_json(piped(m)),
    "json with escaped slashes": lambda m: as_json(m).replace(b"/", rb"\/"),
    "json with escaped equals": lambda m: as_json(m).replace(b"=", rb"\u003d"),
    "json with upper-case escapes": lambda m: as_json(m).replace(b"=", rb"\u003D"),
    "piped json string": lambda m: json.dumps(piped(m).decode()).encode().replace(b"/", rb"\/"),
    "tab-indented json": lambda m: json.dumps([piped(m).decode()], indent="\t").encode(),
    "json string": lambda m: json.dumps(m.decode()).encode(),
    "json array": lambda m: json.dumps(["10:00", m.decode()]).encode(),
    "indented json": lambda m: json.dumps({"rows": [piped(m).decode()]}, indent=2).encode(),
    "json after a prefix": lambda m: b"Mar  3 10:00:00 gw: " + as_json(m),
    "json in json": lambda m: as_json(as_json(m)),
    "json in csv": lambda m: as_csv(as_json(m)),
    "logstash": as_logstash,
    "connect": as_connect,
    "connect with no schema": lambda m: b'"' + base64.b64encode(m) + b'"',
    "connect with escaped slashes": lambda m: as_connect(b"??? " + m).replace(b"/", rb"\/"),
    "connect after one byte": lambda m: as_connect(b" " + m),
    "connect after two bytes": lambda m: as_connect(b"> " + m),
    "logstash in connect": lambda m: as_connect(as_logstash(m)),
    "bare base64": lambda m: b"in/" + base64.urlsafe_b64encode(b"~~~ " + m),
    "csv": as_csv,
    "csv with pipes": lambda m: as_csv(piped(m)),
    "csv after a byte-order mark": lambda m: b"\xef\xbb\xbf" + as_csv(m)[11:],
    "csv after a thread's name": lambda m: b"[main]," + as_csv(m),
    "csv after a guid": lambda m: b"{0F-1A}," + as_csv(m),
    "csv with semicolons": lambda m: as_csv(m, ";"),
    "csv with tabs": lambda m: as_csv(m, "\t"),
}
