"""Small PDFs drawn text by text, for layouts that must be exact. The type is Courier."""

SIZE = 10
LETTER = 0.6 * SIZE


def text(x, y, words, size=SIZE, bold=False):
    """`y` runs down from the top of the page."""
    escaped = str(words).replace("(", r"\(").replace(")", r"\)")
    return f"BT /F{int(bold)} {size} Tf {x:.2f} {842 - y:.2f} Td ({escaped}) Tj ET\n"


def rule(x0, y0, x1, y1):
    return f"{x0} {842 - y0} m {x1} {842 - y1} l S\n"


def table(rows, top=100, left=60, width=100, align="l", header_align="l", ruled=False, headers=1):
    """An alignment is l, c or r: one letter for all columns, or one for each."""
    drawn = ""
    count = len(rows[0])
    for down, row in enumerate(rows):
        aligns = header_align if down < headers else align
        for across, cell in enumerate(row):
            spare = width - 6 - LETTER * len(str(cell))
            shift = {"l": 0, "c": spare / 2, "r": spare}[aligns[across % len(aligns)]]
            if cell != "":
                drawn += text(left + across * width + 3 + shift, top + 16 * down + 12, cell)
    if ruled:
        bottom = top + 16 * len(rows)
        drawn += "".join(rule(left, y, left + count * width, y) for y in range(top, bottom + 1, 16))
        edges = range(left, left + count * width + 1, width)
        drawn += "".join(rule(x, top, x, bottom) for x in edges)
    return drawn


PICTURE = "q 595 0 0 842 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID F0> EI Q\n"


def pdf(*pages, page_keys="/MediaBox [0 0 595 842]", trailer="", catalog="", more=()):
    fonts = " ".join(
        f"/F{number} << /Type /Font /Subtype /Type1 /BaseFont /{name} /Encoding /WinAnsiEncoding >>"
        for number, name in enumerate(["Courier", "Courier-Bold"])
    )
    kids = " ".join(f"{3 + 2 * at} 0 R" for at in range(len(pages)))
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R {catalog} >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>",
    ]
    for at, page in enumerate(pages):
        objects.append(
            f"<< /Type /Page /Parent 2 0 R {page_keys} /Contents {4 + 2 * at} 0 R "
            f"/Resources << /Font << {fonts} >> >> >>"
        )
        objects.append(f"<< /Length {len(page)} >>\nstream\n{page}\nendstream")
    whole, index = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate([*objects, *more], 1):
        index += f"{len(whole):010} 00000 n \n"
        whole += f"{number} 0 obj\n{body}\nendobj\n"
    count = len(objects) + len(more) + 1
    ending = f"xref\n0 {count}\n{index}trailer\n<< /Size {count} /Root 1 0 R {trailer} >>\n"
    return f"{whole}{ending}startxref\n{len(whole)}\n%%EOF\n".encode("cp1252")
