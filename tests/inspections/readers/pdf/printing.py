"""Word and Excel layouts, printed to PDF through LibreOffice. Word needs python-docx."""

import subprocess
import tempfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, Side

ALIGNMENTS = {"left": 0, "center": 1, "right": 2}


class Word:
    suffix = "docx"

    def __init__(self, head="", foot="", font="Liberation Sans", size=10, landscape=False):
        import docx

        self.docx = docx
        self.document = docx.Document()
        style = self.document.styles["Normal"]
        style.font.name = font
        style.font.size = docx.shared.Pt(size)
        style.paragraph_format.space_after = docx.shared.Pt(2)
        section = self.document.sections[0]
        if landscape:
            section.page_width, section.page_height = section.page_height, section.page_width
        section.header.paragraphs[0].text = head
        if foot:
            section.footer.paragraphs[0].text = foot + " "
            number = self._element("w:fldSimple", instr="PAGE")
            section.footer.paragraphs[0]._p.append(number)

    def _element(self, tag, **values):
        element = self.docx.oxml.OxmlElement(tag)
        for name, value in values.items():
            element.set(self.docx.oxml.ns.qn(f"w:{name}"), value)
        return element

    def heading(self, text, new_page=False):
        self.document.add_heading(text, 2).paragraph_format.page_break_before = new_page

    def text(self, *lines):
        for line in lines:
            self.document.add_paragraph(line)

    def table(self, rows, headers=1, merges=(), style="Table Grid", align="center", **layout):
        """`merges` holds the first and last row and column of each merged cell."""
        table = self.document.add_table(len(rows), len(rows[0]))
        table.style = style
        cells = [row.cells for row in table.rows]
        for top, left, bottom, right in merges:
            cells[top][left].merge(cells[bottom][right])
        if widths := layout.get("widths_cm"):
            table.autofit = False
            for column, width in zip(table.columns, widths, strict=True):
                column.width = self.docx.shared.Cm(width)
        for down, row in enumerate(rows):
            for across, text in enumerate(row):
                cell = cells[down][across]
                if widths and not merges:
                    cell.width = self.docx.shared.Cm(widths[across])
                if text != "":
                    paragraph = cell.paragraphs[0]
                    paragraph.add_run(str(text)).bold = down < headers and layout.get("bold", True)
                    is_header = down < headers
                    own = layout.get("header_align", align) if is_header else align
                    paragraph.alignment = ALIGNMENTS[own if across else layout.get("first", own)]
                    cell.vertical_alignment = int(layout.get("middle", False))
                    if is_header and across in layout.get("on_end", ()):
                        turn = self._element("w:textDirection", val="btLr")
                        cell._tc.get_or_add_tcPr().append(turn)
                        table.rows[down].height = self.docx.shared.Cm(3.4)
            if down < headers and layout.get("repeat"):
                table.rows[down]._tr.get_or_add_trPr().append(self._element("w:tblHeader"))
        self.text("")

    def save(self, path):
        self.document.save(path)


class Excel:
    suffix = "xlsx"

    def __init__(self):
        self.book = Workbook()
        self.book.remove(self.book.active)

    def sheet(self, name, widths, head="", foot="", landscape=False, repeat=None):
        self.page = self.book.create_sheet(name)
        for letter, width in zip("ABCDEFGHIJKLMNOPQRST", widths, strict=False):
            self.page.column_dimensions[letter].width = width
        self.page.oddHeader.center.text = head or " "
        self.page.oddFooter.center.text = foot or " "
        self.page.page_setup.orientation = "landscape" if landscape else "portrait"
        self.page.sheet_properties.pageSetUpPr.fitToPage = True
        self.page.page_setup.fitToHeight = 0
        self.page.print_title_rows = repeat

    def put(self, at, rows, ruled=False, bold=False, align=None, number="General", merges=()):
        corner = self.page[at]
        thin = Side(style="thin" if ruled else None)
        for down, row in enumerate(rows, corner.row):
            for across, value in enumerate(row, corner.column):
                cell = self.page.cell(down, across, None if value == "" else value)
                cell.font = Font(name="Liberation Sans", size=10, bold=bold)
                cell.border = Border(thin, thin, thin, thin)
                if align:
                    cell.alignment = Alignment(align, "center", wrap_text=True)
                if isinstance(value, float):
                    cell.number_format = number
        for merged in merges:
            self.page.merge_cells(merged)

    def save(self, path):
        self.book.save(path)


def print_to_pdf(layouts, folder):
    """`layouts` maps each PDF's name to its Word or Excel layout."""
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{name}.{layout.suffix}") for name, layout in layouts.items()]
        for path, layout in zip(paths, layouts.values(), strict=True):
            layout.save(path)
        profile = f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder]
        subprocess.run([*command, *paths], check=True, capture_output=True)
