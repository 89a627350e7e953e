"""Simulated reports in unlike layouts. Their figures are the tests' expected values.

To print them again, install python-docx and LibreOffice, and run from the project's folder:

    python -m tests.inspections.readers.pdf.reports [NAME...]
"""

import random
import sys
from pathlib import Path

from tests.inspections.readers.pdf.printing import Excel, Word, print_to_pdf

FOLDER = Path(__file__).resolve().parents[3] / "files" / "pdf"


def figures(seed, rows, columns, low, high, digits=1):
    chance = random.Random(seed)
    return [
        [round(low + (high - low) * chance.random(), digits) for _ in range(columns)]
        for _ in range(rows)
    ]


def comma(value):
    return "" if value is None else str(value).replace(".", ",")


def with_gaps(rows, *gaps):
    for down, across in gaps:
        rows[down][across] = None
    return rows


def blank(row):
    return ["" if value is None else value for value in row]


IT_SHELL = with_gaps(figures(1, 5, 4, 8.2, 9.9), (1, 0), (2, 2), (4, 3))
IT_FLOOR = [row[0] for row in figures(2, 70, 1, 3.5, 6.9)]
IT_LEVELS = [0, 4, 9, 12, 13, 10, 6, 1]
IT_FINDINGS = [
    [
        "R1",
        "Mantello, virola 1",
        "Corrosione esterna diffusa presso la saldatura con il trincarino, lato nord",
        "Sabbiare e ripristinare la verniciatura entro 12 mesi",
        "Media",
    ],
    ["R2", "Tetto", "Foro passante di 5 mm", "Applicare una pezza saldata", "Alta"],
    ["R3", "Scala", "Gradino deformato", "", "Bassa"],
]


def italian_word():
    """Ruled, merged header, decimal commas, running head; the floor's header is not repeated."""
    word = Word("Rapporto simulato 24-117: ogni dato è inventato", "Pagina")
    word.heading("Ispezione interna del serbatoio S-204")
    cover = [["Data del rapporto", "30/10/2024"], ["Data ispezione", "17/09/2024"]]
    cover += [["Ispezione precedente", "21/05/2014"], ["Spessore nominale fondo", "7 mm"]]
    word.table([*cover, ["Diametro", "24 m"]], 0, align="left")
    word.heading("Indice")
    word.text("1\tMantello\t2", "2\tFondo\t2", "3\tCedimenti\t4", "4\tAnomalie\t4")
    word.heading("Lista di controllo")
    checks = [["1.1", "Fondazione", "X", "", "nessuna"], ["1.2", "Messa a terra", "", "X", ""]]
    word.table([["N.", "Descrizione", "OK", "NO", "Note"], *checks])
    word.heading("4.1 Spessori del mantello", new_page=True)
    rows = [["Virola", "Spessore nominale (mm)", "Spessore misurato (mm)", "", "", "", "Note"]]
    rows += [["", "", "Nord", "Est", "Sud", "Ovest", ""]]
    for course, row in enumerate(IT_SHELL, 1):
        note = "vernice sfogliata su tutta la virola" if course == 2 else ""
        rows.append([course, "10", *map(comma, row), note])
    merges = [(0, 0, 1, 0), (0, 1, 1, 1), (0, 2, 0, 5), (0, 6, 1, 6)]
    word.table(rows, 2, merges, middle=True)
    word.heading("4.2 Spessori del fondo")
    rows = [[f"L{at // 2 + 1}", "suolo", comma(mm)] for at, mm in enumerate(IT_FLOOR)]
    word.table([["Lamiera", "Lato", "Spessore residuo (mm)"], *rows], align="right")
    word.heading("5 Cedimenti", new_page=True)
    rows = [[at + 1, 45 * at, mm] for at, mm in enumerate(IT_LEVELS)]
    word.table([["Punto", "Angolo (°)", "Quota (mm)"], *rows])
    word.heading("6 Anomalie riscontrate")
    header = ["N.", "Componente", "Anomalia", "Intervento suggerito", "Priorità"]
    word.table([header, *IT_FINDINGS], align="left", middle=True)
    return word


US_SHELL = with_gaps(figures(3, 8, 3, 0.21, 0.31, 3), (0, 1), (3, 0), (6, 2))
US_ROOF = with_gaps(figures(4, 4, 4, 0.15, 0.19, 3), (1, 3), (2, 0))
US_FLOOR = [row[0] for row in figures(5, 75, 1, 0.12, 0.21, 3)]


def american_form():
    """Whole pages ruled as one form, tables side by side, a landscape page, repeated titles."""
    excel = Excel()
    head, foot = "Simulated API 653 report: every figure is invented", "Page &P of &N"
    excel.sheet("Data", [22, 16, 22, 16], head, foot)
    rows = [["Tank No.", "TK-310", "Inspection date", "March 18, 2025"]]
    rows += [["Diameter (ft)", 48, "Year built", 1974], ["Product", "Diesel", "Height (ft)", 32]]
    excel.put("A1", rows, True)
    excel.sheet("UT", [11] * 8, head, foot)
    excel.put("A1", [[""] * 8] * 25, True)
    excel.put("A1", [["ULTRASONIC EXAMINATION RECORD"]], True, True, "center", merges=["A1:H1"])
    rows = [["Gauge", "", "UT-7", "", "Probe (MHz)", "", 5, ""]]
    rows += [["Velocity (in/us)", "", 0.233, "", "Couplant", "", "Gel", ""]]
    merges = [f"{a}{row}:{b}{row}" for row in (2, 3) for a, b in ("AB", "CD", "EF", "GH")]
    excel.put("A2", rows, True, align="left", merges=merges)
    excel.put("A4", [["SHELL READINGS"]], True, True, "center", merges=["A4:H4"])
    rows = [["Course", "Location", "Nominal (in)", "Measured thickness (in)", "", "", "Comments"]]
    rows += [["", "", "", "Bottom", "Middle", "Top", ""]]
    excel.put(
        "A5", rows, True, True, "center", merges=["A5:A6", "B5:B6", "C5:C6", "D5:F5", "G5:H6"]
    )
    for at, row in enumerate(US_SHELL):
        cells = ["" if at % 2 else at // 2 + 1, "South" if at % 2 else "North", 0.313, *blank(row)]
        merges = [f"G{7 + at}:H{7 + at}"] + ([f"A{6 + at}:A{7 + at}"] if at % 2 else [])
        excel.put(f"A{7 + at}", [cells], True, align="center", number="0.000", merges=merges)
    excel.put("A15", [["SHELL EVALUATION"]], True, True, "center", merges=["A15:H15"])
    header = ["Course", "E", "Tprev", "Tactual", "Tmin", "Loss", "Rate (in/yr)", "Life (yr)"]
    excel.put("A16", [header], True, True, "center")
    rows = [[at, 0.85, 0.313, 0.22, 0.1, 0.093, 0.002, 60] for at in range(1, 5)]
    excel.put("A17", rows, True, number="0.000")
    excel.put("A21", [["Inspector's signature"]], True, merges=["A21:H25"])
    excel.sheet("Roof", [14, 9, 9, 9, 9, 4, 12, 12, 14], head, foot, landscape=True)
    excel.put("A1", [["Roof thickness readings (in)", *[""] * 5, "Nozzle readings"]], bold=True)
    excel.put("A2", [["Location", 1, 2, 3, 4]], True, True, "center")
    rows = [
        [n, *blank(row)] for n, row in zip(("North", "East", "South", "West"), US_ROOF, strict=True)
    ]
    excel.put("A3", rows, True, number="0.000")
    excel.put("G2", [["ID", "Size (in)", "Thickness (in)"]], True, True, "center")
    excel.put("G3", [["N1", 12, 0.48], ["N2", 8, 0.41], ["N3", 4, 0.3]], True, number="0.000")
    excel.sheet("Floor", [10, 8, 12, 10, 10, 30], head, foot, repeat="1:3")
    excel.put("A1", [["Floor indications"], ["Nominal thickness:", "", 0.25, "in"]], bold=True)
    header = ["Plate Num.", "Type", "Rem. Wall (in)", 'X" Coord', 'Y" Coord', "Comments"]
    excel.put("A3", [header], True, True, "center")
    excel.page.row_dimensions[3].height = 28
    rows = [
        [at // 3 + 1, "TS"[at % 2], inches, 10 + at, 90 - at, "" if at % 9 else "Patch 12 x 12"]
        for at, inches in enumerate(US_FLOOR)
    ]
    excel.put("A4", rows, True, number="0.000")
    return excel


DE_SHELL = with_gaps(figures(6, 4, 4, 7.1, 8.9), (0, 3), (2, 0), (3, 1))
DE_FLOOR = [row[0] for row in figures(7, 24, 1, 0.6, 3.2)]
DE_FINDINGS = [
    [
        "1",
        "Boden",
        "Mulden auf der Unterseite mehrerer Bleche nahe dem Sumpf, bis 3 mm tief",
        "Flicken aufschweißen und die Nähte auf Dichtheit prüfen",
    ],
    ["2", "Dach", "Anstrich kreidet", "Beim nächsten Stillstand erneuern"],
]


def german_unruled():
    """No rules at all: right-aligned numbers, empty cells, a list set in two columns."""
    word = Word(
        "Simulierter Prüfbericht: alle Werte sind erfunden", "Seite", "Liberation Serif", 11
    )
    word.heading("Innere Prüfung")
    word.text("Behälter Nr. 17", "Prüfdatum: 23.04.2024", "Nenndicke Boden: 6,5 mm")
    word.heading("Wanddicken Mantel")
    rows = [["Schuss", "Nenndicke", "Wanddicke (mm)", "", "", ""]]
    rows += [["", "(mm)", "Nord", "Ost", "Süd", "West"]]
    rows += [[at, "9,0", *map(comma, row)] for at, row in enumerate(DE_SHELL, 1)]
    plain = {"style": "Normal Table", "align": "right", "header_align": "center"}
    word.table(rows, 2, [(0, 2, 0, 5)], first="left", **plain)
    word.text("Die Messung erfolgte von außen, an 4 Stellen je Schuss.")
    word.heading("Bodenbleche")
    rows = [
        [f"B{at + 1}", comma(DE_FLOOR[at]), f"B{at + 13}", comma(DE_FLOOR[at + 12])]
        for at in range(12)
    ]
    word.table([["Blech", "Abtrag (mm)"] * 2, *rows], style="Normal Table")
    word.heading("Befunde", new_page=True)
    header = ["Nr.", "Bauteil", "Befund", "Empfohlene Maßnahme"]
    word.table([header, *DE_FINDINGS], style="Normal Table", align="left", widths_cm=[1, 2, 6, 6])
    return word


FR_SHELL = with_gaps(figures(8, 6, 4, 9.1, 11.9), (0, 0), (3, 1), (3, 2))
FR_FLOOR = [round(row[0]) for row in figures(9, 64, 1, 20, 60)]


def french_plain_sheet():
    """A spreadsheet as it prints untouched: headers to the left, numbers to the right."""
    excel = Excel()
    excel.sheet("Robe", [12] * 6, "&A", "Rapport simulé - Page &P")
    rows = [["Réservoir", "R-52"], ["Date du contrôle", "19/11/2023"], ["Unité", "mm"], []]
    rows += [["Virole", "Nominale", "Nord", "Est", "Sud", "Ouest"]]
    rows += [[f"Virole {at}", 12, *blank(row)] for at, row in enumerate(FR_SHELL, 1)]
    excel.put("A1", rows, number="0.0")
    excel.sheet("Fond", [12, 14, 14, 14], "&A", "Rapport simulé - Page &P")
    rows = [["Épaisseur nominale : 8 mm"], [], ["Tôle", "X (mm)", "Y (mm)", "Perte (%)"]]
    rows += [
        [f"T{at + 1}", 100 + 7 * at, "" if at % 5 else 300, loss]
        for at, loss in enumerate(FR_FLOOR)
    ]
    excel.put("A1", rows)
    return excel


ES_SHELL = figures(10, 12, 1, 5.1, 7.9, 2)
ES_ROOF = with_gaps(figures(11, 5, 3, 4.1, 4.9, 2), (0, 1), (3, 2))
ES_FLOOR = [row[0] for row in figures(12, 30, 1, 3.1, 5.9, 2)]
ES_FINDINGS = [
    [
        f"H-{at:02}",
        f"Envolvente, virola {at % 3 + 1}",
        "Picaduras aisladas bajo el aislamiento, con una profundidad de 1,5 mm. " * (1 + at % 4),
        "Limpiar y pintar",
        "Baja" if at % 2 else "Alta",
    ]
    for at in range(1, 9)
]


def spanish_landscape():
    """Level rules only, headers set on end, an earlier survey beside today's, section rows."""
    word = Word(
        "Informe simulado | Tanque TQ-8 | datos inventados", "Página", size=9, landscape=True
    )
    word.heading("Datos generales")
    word.table(
        [["Tanque", "Fecha de inspección", "Producto"], ["TQ-8", "15 de mayo de 2025", "Gasóleo"]]
    )
    word.heading("Certificado de calibración")
    word.table(
        [
            ["Punto", "Espesor nominal (mm)", "Lectura (mm)"],
            [1, "5,00", "5,01"],
            [2, "10,00", "9,99"],
        ]
    )
    word.heading("Tabla 3. Espesores de la envolvente", new_page=True)
    rows = [["Virola", "Posición", "Espesor nominal (mm)", "Espesor anterior (mm)"]]
    rows[0] += ["Espesor medido (mm)", "Espesor requerido (mm)"]
    for at, (mm,) in enumerate(ES_SHELL):
        rows.append([at // 4 + 1, f"{90 * (at % 4)}°", "8,00", "7,95", comma(mm), "3,10"])
    word.table(rows, on_end=(2, 3, 4, 5), widths_cm=[2, 2.4, 1.5, 1.5, 1.5, 1.5])
    word.heading("Tabla 4. Techo")
    word.text("Todas las medidas en mm")
    rows = [
        ["Chapa", "A", "B", "C"],
        *([at, *map(comma, row)] for at, row in enumerate(ES_ROOF, 1)),
    ]
    word.table(rows, style="Light Shading", align="right", repeat=True)
    word.heading("Tabla 5. Fondo", new_page=True)
    word.text("Espesor nominal: 6,35 mm")
    rows = [["Chapa", "Cara", "Espesor remanente (mm)", "Observaciones"]]
    for at, mm in enumerate(ES_FLOOR):
        note = "Zona junto al sumidero, cubierta de lodos; se repitió la medida tras limpiar"
        rows.append([f"{at // 10 + 1}.{at % 10 + 1}", "Suelo", comma(mm), "" if at % 7 else note])
    rows.append(["Mínimo", "", comma(min(ES_FLOOR)), ""])
    word.table(rows, style="Light Shading", repeat=True, middle=True)
    word.heading("Hallazgos y recomendaciones")
    header = ["Ref.", "Ubicación", "Descripción", "Recomendación", "Gravedad"]
    word.table([header, *ES_FINDINGS], align="left")
    return word


UK_SHELL = figures(13, 6, 8, 9.0, 11.9)
UK_FLOOR = [round(row[0]) for row in figures(14, 90, 1, 20, 55)]
UK_RODS = [1.5, 1.508, 1.519, 1.527, 1.525, 1.516, 1.504, 1.497]


def british_gridless():
    """A ruled header over unruled rows, a three-row header, two surveys, clean plates, a staff."""
    excel = Excel()
    head, foot = "Simulated EEMUA 159 survey - Tank 4402", "&P / &N"
    excel.sheet("Shell", [10, 10, *[7] * 8, 10], head, foot)
    excel.put(
        "A1", [["Date of inspection:", "", "12-14 August 2024"], ["Client:", "", "Simulated"]]
    )
    excel.put("A4", [["Appendix B - Shell UT survey"]], bold=True)
    rows = [["Strake", "Nominal", "Thickness (mm)", *[""] * 7, "Average"]]
    rows += [["", "(mm)", *[f"{45 * at}°" for at in range(8)], "(mm)"]]
    excel.put("A5", rows, True, True, "center", merges=["A5:A6", "C5:J5"])
    rows = [[at, 12.0, *row, sum(row) / 8] for at, row in enumerate(UK_SHELL, 1)]
    excel.put("A7", rows, number="0.0")
    excel.put("A14", [["Previous survey (2014) - shell"]], bold=True)
    excel.put("A15", [["Strake", "Thickness (mm)"]], True, True, "center")
    excel.page.row_dimensions[15].height = 40
    excel.put("A16", [[at, 11.95] for at in range(1, 7)], number="0.00")
    excel.put("A24", [["Appendix C - Edge settlement survey"]], bold=True)
    excel.put("A25", [["Station", "Staff reading (m)"]], True, True, "center")
    excel.page.row_dimensions[25].height = 40
    excel.put("A26", [[at, m] for at, m in enumerate(UK_RODS, 1)], number="0.000")
    excel.sheet("MFL", [9, 9, 12, 9, 9, 9, 22], head, foot)
    rows = [["Appendix D - MFL floor scan"], ["Nominal thickness", "", "8 mm"]]
    excel.put("A1", [*rows, ["Reporting threshold", "", "20%"]], bold=True)
    rows = [["Plate", "Track", "Position (mm)", "", "Loss", "Surface", "Remarks"]]
    rows += [["No.", "", "X", "Y", "(%)", "", ""]]
    excel.put("A5", rows, True, True, "center", merges=["C5:D5"])
    rows = [["Centre plates"]]
    for at, loss in enumerate(UK_FLOOR):
        if at % 10 == 0:
            rows.append([f"P{at + 1}", "", "", "", "NRI", "", ""])
        else:
            rows.append([f"P{at + 1}", at % 6 + 1, 40 * at, 900 - at, loss, "Under", ""])
    excel.put("A7", rows)
    return excel


LAYOUTS = {
    "italian-word": italian_word,
    "american-form": american_form,
    "german-unruled": german_unruled,
    "french-plain-sheet": french_plain_sheet,
    "spanish-landscape": spanish_landscape,
    "british-gridless": british_gridless,
}

if __name__ == "__main__":
    print_to_pdf({name: LAYOUTS[name]() for name in sys.argv[1:] or LAYOUTS}, FOLDER)
