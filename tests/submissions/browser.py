"""Reads a page's forms and sends them as a browser would."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from io import BytesIO
from urllib.parse import urljoin

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image

_picture = BytesIO()
Image.new("RGB", (8, 8), "red").save(_picture, "PNG")
PHOTO = _picture.getvalue()


@dataclass
class Form:
    page: str
    action: str
    is_multipart: bool
    values: dict = field(default_factory=dict)
    # What a person would put into the required fields that are empty.
    typed: dict = field(default_factory=dict)
    file_inputs: list = field(default_factory=list)

    def send(self, client, files=(), **changes):
        photos = {name: SimpleUploadedFile("pit.png", PHOTO) for name in files}
        entries = self.values | self.typed | photos | changes
        return client.post(self.action, entries, headers={"Referer": self.page_url})

    @property
    def page_url(self):
        return f"http://testserver{self.page}"


class _Reader(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.page, self.forms, self.form = page, [], None
        self.select, self.textarea, self.has_button = None, None, False

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "form" and given.get("method") == "post":
            action = urljoin(self.page, given.get("action", ""))
            self.form = Form(self.page, action, "enctype" in given)
            self.forms.append(self.form)
            self.has_button = False
        elif self.form and "disabled" not in given and hasattr(self, f"_{tag}"):
            getattr(self, f"_{tag}")(given)

    def handle_endtag(self, tag):
        self.textarea = None
        if tag == "form":
            self.form = None
        if tag == "select":
            self.select = None

    def handle_data(self, data):
        if self.textarea and data.strip():
            self.form.values[self.textarea] = [data.strip()]
            self.form.typed.pop(self.textarea, None)

    def _input(self, given):
        name, kind, value = given.get("name"), given.get("type"), given.get("value")
        if name is None:
            return
        if kind == "file":
            self.form.file_inputs.append(name)
        elif kind not in ("checkbox", "radio") or "checked" in given:
            unset = "on" if "checked" in given else ""
            self.form.values.setdefault(name, []).append(value or unset)
            self.form.typed.pop(name, None)
        if "required" in given and kind != "file" and not any(self.form.values.get(name, ())):
            kind = "number" if "data-number" in given else kind
            usual = {"date": timezone.localdate(), "number": 1, "email": "new@example.com"}
            self.form.typed.setdefault(name, value or usual.get(kind, "Typed"))

    def _textarea(self, given):
        self.textarea = given["name"]
        if "required" in given:
            self.form.typed[self.textarea] = "Typed"

    def _select(self, given):
        self.select = given if "name" in given else None

    def _option(self, given):
        if self.select is None:
            return
        name, value, values = self.select["name"], given.get("value", ""), self.form.values
        if "multiple" in self.select:
            if "selected" in given:
                values.setdefault(name, []).append(value)
        elif "selected" in given or name not in values:
            values[name] = [value]
        if any(values.get(name, ())):
            self.form.typed.pop(name, None)
        elif "required" in self.select and value:
            self.form.typed.setdefault(name, value)

    def _button(self, given):
        """Enter presses the first."""
        if not self.has_button and given.get("type") != "button":
            self.has_button = True
            if "name" in given:
                self.form.values[given["name"]] = [given.get("value", "")]


def forms_in(response):
    """All but those that sign out and choose a language, which every page has."""
    if response.streaming or "text/html" not in response.get("Content-Type", ""):
        return []
    reader = _Reader(response.wsgi_request.get_full_path())
    reader.feed(response.content.decode())
    return [form for form in reader.forms if not form.action.endswith(("sign-out/", "language/"))]


def form_at(client, url, action=None):
    [form] = [form for form in forms_in(client.get(url)) if form.action == (action or url)]
    return form
