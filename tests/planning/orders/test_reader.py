"""The lists are made up, in the layouts that SAP PM and Maximo export."""

import random
from datetime import date, datetime

import pytest
from django.conf import settings

from apps.core.exports import as_csv, as_xlsx
from apps.core.external import day_of, number_key, spellings
from apps.inspections.readers import Question, ReadError
from apps.planning.readers.order_list import MAX_ORDER_ROWS, OrderOptions, read_order_list
from apps.planning.readers.statuses import MAXIMO_CODES, SAP_CODES, STATUSES, status_of
from apps.planning.services.orders.matching import kind_in

RULE = "-" * 70
HEADER = "|Order  |Bas. start date|Equipment         |Description |System status     |"
UNCONVERTED = f"""01.03.2027        Display PM orders: List of Orders        1
{RULE}\n{HEADER}\n|{RULE}|
|4000123|15.03.2028     |000000000010001234|Drain, 6" line|REL  PCNF PRT  NMAT|
{RULE}\n\n01.03.2027        Display PM orders: List of Orders        2\n{RULE}\n{HEADER}
|4000124|00.00.0000     |10001235          |Seal        |CLSD NCMP         |
{RULE}
"""
GERMAN = (
    "PM-Aufträge anzeigen\r\n\r\n"
    "\tAuftrag\tEckstarttermin\tEquipment\tKurztext\tSystemstatus\r\n\r\n"
    "\t4000123\t15.03.2028\t000000000010001234\tPrüfung\tFREI TRÜC DRUC\r\n"
    "\t4000124\t\t10001235\tDichtung\tABGS LÖVM\r\n"
)
ITALIAN = (
    "Ordine;Testo breve;Attrezzatura;Stato sistema;Data inizio cardine\n"
    "4000123;Verifica già fatta;000000000010001234;RIL. CONP;15/03/2028\n"
    "4000124;Tenuta;10001235;FCAN;00000000\n"
)
MAXIMO = (
    "<html><table><tr><th>Work Order</th><th>Description</th><th>Asset</th><th>Status</th>"
    "<th>Target Start</th><th>Scheduled Start</th></tr>"
    "<tr><td>4000123</td><td>A &amp; B</td><td>000000000010001234</td><td>INPRG</td>"
    "<td>3/15/28 8:00 AM</td><td>&nbsp;</td></tr>"
    "<tr><td>4000124</td><td></td><td>10001235</td><td>CAN</td><td></td><td></td></tr></table>"
)
FLAT = (
    "EXTSYS1,MXWOInterface,,EN\nWONUM,ASSETNUM,STATUS,TARGSTARTDATE,SCHEDSTART\n"
    "4000123,000000000010001234,INPRG,2027-01-01T00:00:00,2028-03-15T23:30:00-05:00\n"
    "4000124,10001235,CAN,,\n"
)
CELLS = [
    ["AUFNR", "EQUNR", "STTXT", "GSTRP"],
    [4000123, "000000000010001234", "REL PCNF", datetime(2028, 3, 15, 8)],
    [4000124, 10001235, "DLFL", 0],
]
FILES = {
    "bars": lambda: UNCONVERTED.encode("cp1252"),
    "tabs": lambda: GERMAN.encode("utf-16"),
    "italian": lambda: ITALIAN.encode("cp1252"),
    "html": MAXIMO.encode,
    "mhtml": lambda: f"MIME-Version: 1.0\nContent-Type: text/html\n\n{MAXIMO}".encode(),
    "flat": FLAT.encode,
    "xlsx": lambda: as_xlsx(CELLS),
}


@pytest.mark.parametrize("layout", FILES)
def test_each_layout_gives_the_same_orders(layout):
    rows = read_order_list(FILES[layout]()).rows
    assert [
        (r.number, number_key(r.equipment), r.status, r.planned_on, r.faults) for r in rows
    ] == [
        ("4000123", "10001234", "in_progress", date(2028, 3, 15), []),
        ("4000124", "10001235", "cancelled", None, []),
    ]


def test_any_date_of_the_list_settles_day_and_month():
    text = "WONUM,Status Date,Target Start,Description\n1,12/28/26 3:12 PM,2/3/27,28/12/26 leak\n"
    [row] = read_order_list(text.encode()).rows
    assert (row.planned_on, row.faults) == (date(2027, 2, 3), [])


def test_an_italian_list_with_short_headers():
    text = "Ordine;In. cardine;Testo breve\n1;15.03.2027;Rilievi spessimetrici mantello\n"
    [row] = read_order_list(text.encode()).rows
    assert (row.planned_on, kind_in(row.text)) == (date(2027, 3, 15), "external_thickness")


def test_the_most_final_code_counts_wherever_it_stands():
    draw = random.Random(1)
    for _case in range(200):
        places = draw.sample(range(5), draw.randint(1, 3))
        language = draw.choice(list(SAP_CODES.values()))
        codes = [*(draw.choice(language[at].split()) for at in places), "PRT", "NMAT", "SETC"]
        draw.shuffle(codes)
        assert status_of(draw.choice((" ", "  ", ", ")).join(codes)) == STATUSES[max(places)]
    assert [status_of(status) for status in STATUSES] == list(STATUSES)
    assert {status_of(text) for text in ("", "PRT NMAT", "can not start", "not rel")} == {None}


def test_the_manual_gives_every_code():
    manual = (settings.DOCS_DIR / "work-orders.md").read_text("utf-8")
    for codes in (MAXIMO_CODES, *SAP_CODES.values()):
        assert f"| {' | '.join(codes)} |" in manual


def test_numbers_and_days():
    assert "000000000010001234" in spellings("010001234")
    assert (spellings("007-A"), number_key("000")) == (["007-A"], "0")
    days = ("20270315", "15.03.2027 24:00:00", "2027-03-15T23:30:00.000Z", "/Date(1805068800000)/")
    assert set(map(day_of, days)) == {date(2027, 3, 15)}
    assert {day_of(text) for text in ("20271315", "03/04/2027", "2027", "2027-03-15x")} == {None}


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("T-1 External UT inspection", "external_thickness"),
        ("Ispezione interna S101", "internal"),
        ("Contrôle visuel externe", "external_visual"),
        ("External inspection of internal floating roof", "external_visual"),
        # The catalogues' own names of the inspections.
        ("Ispezione da interno", "internal"),
        ("Ispezione spessimetrica da esterno", "external_thickness"),
        ("Ispezione visiva da esterno", "external_visual"),
        ("Inspection hors exploitation", "internal"),
        ("Contrôle d’épaisseur par l’extérieur", "external_thickness"),
        ("Visite de routine", "routine"),
        ("Repair internal coating", None),
        ("Inspect ground cable", None),
    ],
)
def test_the_inspection_that_a_text_names(text, kind):
    assert kind_in(text) == kind


def test_doubtful_cells_are_faults_of_their_rows():
    header = ["Order", "Status", "Start date"]
    cells = [["1", "REL", "03/04/2027"], ["4.00012E+11", "REL", ""], ["3", "REL", "soon"]]
    content = as_csv([header, *cells, ["4", "a", "", "shifted"]])
    ambiguous, rounded, no_date, shifted = (r.faults[0] for r in read_order_list(content).rows)
    assert isinstance(ambiguous, Question)
    assert "a spreadsheet has turned" in rounded.message
    assert no_date.message == 'Row 4, column "Start date": "soon" is no date.'
    assert "more cells than headers" in shifted.message
    answered = read_order_list(content, OrderOptions(date_order="mdy"))
    assert answered.rows[0].planned_on == date(2027, 3, 4)
    with pytest.raises(ReadError, match="more rows than the limit"):
        read_order_list(b"Order,Status\n" + b"1,REL\n" * (MAX_ORDER_ROWS + 1))


def test_a_damaged_file_is_read_or_refused():
    draw, outcomes = random.Random(2), set()
    for _case in range(300):
        content = bytearray(FILES[draw.choice(list(FILES)[:-1])]())
        for _byte in range(draw.randint(1, 12)):
            content[draw.randrange(len(content))] = draw.choice(b'\0\n|;"<![/.09\xff')
        try:
            outcomes.add(bool(read_order_list(bytes(content)).rows))
        except ReadError:
            outcomes.add(False)
    assert outcomes == {True, False}
