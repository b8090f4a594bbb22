"""What a date says, in a name and in an imprint."""

import pytest

from publisher.records.dates import life_years, read_name_dates
from tests.records.describing import describe, parse


@pytest.mark.parametrize(
    ("keyed", "years"),
    [
        ("1802-1885", (1802, 1885)),
        ("1949-....", (1949, None)),
        ("....-1950", (None, 1950)),
        ("1859-19..", (1859, None)),
        ("19-....", (None, None)),
        ("354-430", (354, 430)),
        ("0742-0814", (742, 814)),
        ("n. 1950", (1950, None)),
        ("d. 1950", (None, 1950)),
        ("1950", (None, None)),
        ("1769?-1830", (None, 1830)),
        ("ca 1790-1850", (None, 1850)),
        ("1058-ок.1111", (1058, None)),
        ("1912 ou 1913-1980", (None, 1980)),
        ("16..-av. 1733", (None, None)),
        ("1850-98", (1850, None)),
        ("1950-1905", (None, None)),
        ("0497-0406", (-497, -406)),
        ("384-322 B.C.", (-384, -322)),
        ("0043 av. J.-C.-0017", (-43, 17)),
        ("0004 av. J.-C.?-0065", (None, 65)),
        ("0097?-0055 av. J.-C.", (None, -55)),
        ("1300-1380 H.", (None, None)),
        ("18e siècle", (None, None)),
        ("1524-dopo il 1580", (1524, None)),
        ("1524-etter 1580", (1524, None)),
        ("cerca de 1524-1580", (None, 1580)),
        ("ok. 1520-1580", (None, 1580)),
        ("1524 circa-1580", (None, 1580)),
        ("1524-1580 circa", (1524, None)),
        ("1524/1525-1580", (None, 1580)),
        ("1524-1580/1581", (1524, None)),
        ("verksam 1620-1650", (None, None)),
        ("né en 1950", (1950, None)),
        ("n. 1802-m. 1885", (1802, 1885)),
        ("1802-1885 гг.", (1802, 1885)),
        ("-0427--0347", (-427, -347)),
        ("-0063-0014", (-63, 14)),
        ("-1950", (None, 1950)),
    ],
)
def test_only_an_exact_year_is_one_of_birth_or_death(keyed, years):
    assert life_years(keyed) == years


@pytest.mark.parametrize(
    "keyed",
    [
        "fl. 1620-1650",
        "1620-1650 fl.",
        "actif 1620-1650",
        "fl. 1620",
        "ativo 1620-1650",
        "работал 1620-1650",
    ],
)
def test_a_period_of_activity_is_no_life(keyed):
    assert read_name_dates(keyed).is_activity
    assert life_years(keyed) == (None, None)


@pytest.mark.parametrize(
    ("coded", "keyed", "years"),
    [
        ("", "1422 H. [2001]", "2001"),
        ("", "1422 [2001]", "2001"),
        ("", "2001 (1422 H.)", "2001"),
        ("", "1420-1422 AH [1999-2001]", "1999-2001"),
        ("d1422", "1422 H.", ""),
        ("d2001", "1422", "2001"),
        ("", "2545 [2002]", "2002"),
        ("", "an VIII [1799]", "1799"),
        ("d1697", "1697 [i.e. 1967]", "1967"),
        ("d1986", "Copyright 1996", "1996"),
        ("d1985", "[s.d.]", "1985"),
        ("", "1945. In-16, 215 p. [D. L. 1965]", "1945"),
        ("", "[2002?]", "2002?"),
        ("f17911792", "[1791 ou 1792]", "1791?"),
        ("f19001999", "[19..]", ""),
        ("f19001999", "", ""),
        ("f19001999", "1955", "1955"),
        ("f18501855", "[1850-1855]", ""),
        ("d1950", "[195-?]", ""),
        ("", "[avant 1955]", ""),
        ("b19  2004", "19??-2004", "-2004"),
        ("a19849999", "198?-", "1984?"),
        ("a00019999", "0001-", ""),
        ("d1950", "[dopo il 1950]", ""),
        ("d1950", "[tra il 1950 e il 1960]", ""),
        ("d1950", "[antes de 1950]", ""),
        ("d1950", "[depois de 1950]", ""),
        ("d1950", "[non prima del 1950]", ""),
        ("d1950", "[années 1950]", ""),
        ("d1950", "[1950-е]", ""),
        ("d1950", "[1950s]", ""),
        ("", "cerca de 1950", "1950?"),
        ("", "[omkring 1950]", "1950?"),
        ("", "[DL 1950]", "1950"),
        ("", "[D.L. 1950]", "1950"),
        ("", "[c1950]", "1950"),
        ("", "[stampa 1950]", "1950"),
        ("", "[12 août 1950]", "1950"),
        ("", "[Paris, 1950]", "1950"),
        ("", "tryckt 1950", "1950"),
        ("", "2001 = 1422", "2001"),
        ("d1422", "2001 [1422]", "2001"),
        ("", "1999-2001 [1420-1422]", "1999-2001"),
        ("d1697", "1697 [ma 1967]", "1967"),
        ("", "1697 [cioè 1967]", "1967"),
    ],
)
def test_the_year_of_publication(coded, keyed, years):
    (record,) = parse(f"001 X\n100 ## $a20140101{coded:9}u\n200 1# $aT\n210 ## $aBrest$d{keyed}")
    found = describe(record).manifestation
    doubt = "?" if found.uncertain_year else ""
    end = f"-{found.end_year}" if found.end_year else ""
    assert f"{found.year or ''}{doubt}{end}" == years


@pytest.mark.parametrize(
    ("level", "periods", "years"),
    [
        ("s", ["1993-", "1986-1992"], (1986, None)),
        ("s", ["1986-1993", "1993-"], (1986, None)),
        ("s", ["1993-2004", "1986-1992"], (1986, 2004)),
        ("s", ["1993-", "19..-1993"], (None, None)),
        ("m", ["1993", "1986"], (1993, None)),
    ],
)
def test_a_serial_runs_from_its_first_publisher_to_its_last(level, periods, years):
    imprints = "".join(f"\n210 ## $aBrest$d{period}" for period in periods)
    (record,) = parse(f"LDR 00000na{level}##2200000###450#\n001 X\n200 1# $aT{imprints}")
    found = describe(record).manifestation
    assert (found.year, found.end_year) == years
