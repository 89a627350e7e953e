"""Sends deliveries over REST, and checks their packs."""

import io

from django.core.files.base import ContentFile
from openpyxl import Workbook

from rbi_site.verify import main
from tests.api.client import Rest
from tests.builders import run_jobs
from tests.packing import save_zip
from tests.reference import sample_path

DAY = "2022-05-10"
FLOOR = "Plate,Metal loss (mm)|P1,1.5|P2,2.0|P3,0.8"
SHELL = "Course,Location,Nominal (mm),Thickness (mm)|1,N,20,19.4|1,S,20,19.2|2,N,16,15.6"
ROOF = "Component,Location,Thickness (mm)|Roof,N,4.6|Roof,S,4.4"
LEVELS = "Station,Elevation (mm)|1,0|2,4|3,9|4,12|5,13|6,10|7,6|8,1"
FINDINGS = "No.,Location,Finding,Severity|1,Stairs,Loose tread,Low|2,Manway,Weeping gasket,2"


def csv_file(text, name="table.csv"):
    return ContentFile(text.replace("|", "\n").encode(), name)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split("|"):
            sheet.append(line.split(","))
    content = io.BytesIO()
    book.save(content)
    return ContentFile(content.getvalue(), "delivery.xlsx")


def report():
    return ContentFile(sample_path("reports/report.pdf").read_bytes(), "report.pdf")


class Sent:
    def __init__(self, user, site, files, tank=None, **details):
        self.api = Rest(user)
        data = {"site": site.pk, "file": files, **({"tank": tank.pk} if tank else {})}
        response = self.api.client.post("/api/v1/deliveries/", data)
        assert response.status_code == 201, response.content
        self.id = response.json()["id"]
        self.path = f"deliveries/{self.id}/"
        self.api.edit(self.path, details=details)

    def tables(self):
        return self.api.rows("delivery-tables/", delivery=self.id)

    def change(self, table, **changes):
        return self.api.edit(f"delivery-tables/{table['id']}/", **changes)

    def confirm(self):
        for table in self.tables():
            self.change(table, confirmed=True)

    def preview(self):
        return self.api.get(f"{self.path}preview/")

    def refusal(self):
        return str(self.api.refusal(400, "post", f"{self.path}commit/"))

    def commit(self):
        self.api.job(f"{self.path}commit/")
        run_jobs()


def verified(files, tmp_path):
    """The exit status of `tankrbi verify`."""
    return main([save_zip(tmp_path / "pack.zip", files, rewrite_manifest=True)])
