"""Servers to harvest, each with a record or two."""

from tests.marc.servers import OaiServer, SruServer


def book(number, title):
    return f"""<record xmlns="http://www.loc.gov/MARC21/slim">
        <leader>00000nam  2200000   450 </leader>
        <controlfield tag="001">{number}</controlfield>
        <datafield tag="200" ind1="1" ind2=" "><subfield code="a">{title}</subfield></datafield>
    </record>"""


def oai_server():
    server = OaiServer()
    server.put("oai:library:1", book("h1", "Haies et talus"), sets=["books"])
    server.put("oai:library:2", book("h2", "Hameaux perdus"), sets=["books"])
    return server


def sru_server():
    return SruServer([book("s1", "Sentiers côtiers")])
