"""One record in each syntax. A field is (tag, data) or (tag, indicators, subfields)."""

import json
from xml.sax.saxutils import escape

from publisher.marc.incoming import Incoming, Rejected

LEADER = "00000nam  2200000   450 "


def book(number="B1", title="Les Misérables"):
    return [("001", number), ("200", "1 ", [("a", title)]), ("700", " 1", [("a", "Hugo")])]


def _body(field):
    if len(field) == 2:
        return field[1]
    return field[1] + "".join(f"\x1f{code}{value}" for code, value in field[2])


def stored(fields, leader=LEADER):
    return leader + "".join(f"\x1e{field[0]}{_body(field)}" for field in fields)


def iso(fields, leader=LEADER, encoding="utf-8"):
    """With the encoding latin-1, values spell out their bytes."""
    directory = data = b""
    for field in fields:
        body = _body(field).encode(encoding) + b"\x1e"
        directory += b"%s%04d%05d" % (field[0].encode(), len(body), len(data))
        data += body
    base = 25 + len(directory)
    head = f"{base + len(data) + 1:05}{leader[5:12]}{base:05}{leader[17:]}"
    return head.encode() + directory + b"\x1e" + data + b"\x1d"


def xml(fields, leader=LEADER):
    parts = [f"<leader>{leader}</leader>"]
    for tag, data, *subfields in fields:
        if subfields:
            inner = "".join(f'<subfield code="{c}">{escape(v)}</subfield>' for c, v in subfields[0])
            attributes = f'tag="{tag}" ind1="{data[0]}" ind2="{data[1]}"'
            parts.append(f"<datafield {attributes}>{inner}</datafield>")
        else:
            parts.append(f'<controlfield tag="{tag}">{escape(data)}</controlfield>')
    return "<record>" + "\n".join(parts) + "</record>"


def collection(*records):
    return (
        '<collection xmlns="http://www.loc.gov/MARC21/slim">' + "\n".join(records) + "</collection>"
    )


def in_json(fields, leader=LEADER):
    def content(data, subfields=None):
        if subfields is None:
            return data
        return {"ind1": data[0], "ind2": data[1], "subfields": [{c: v} for c, v in subfields]}

    members = [{tag: content(*rest)} for tag, *rest in fields]
    return json.dumps({"leader": leader, "fields": members}, ensure_ascii=False)


def titles(readings):
    """200 $a of each record, and None for each rejection."""
    return [
        None if isinstance(item, Rejected) else item.text.split("\x1e200")[1].split("\x1e")[0][4:]
        for item in readings
    ]


def repairs(item: Incoming):
    return [repair.kind for repair in item.repairs]
