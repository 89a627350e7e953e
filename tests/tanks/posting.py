"""Fills a page's form as a person would: what it shows, with some fields changed."""

from django.urls import reverse


def shown_values(form):
    values = {field.html_name: field.value() for field in form}
    return {name: value for name, value in values.items() if value is not None}


def submit(client, route, *arguments, values=None, **changes):
    url = reverse(route, args=arguments)
    shown = shown_values(client.get(url).context["form"])
    return client.post(url, shown | (values or {}) | changes)


def saved(client, route, *arguments, **how):
    response = submit(client, route, *arguments, **how)
    assert response.status_code == 302, response.context["form"].errors
    return response


def faults(response):
    assert response.status_code == 200
    return {name: " ".join(errors) for name, errors in response.context["form"].errors.items()}


def text(client, route, *arguments, **query):
    response = client.get(reverse(route, args=arguments), query)
    assert response.status_code == 200
    return response.content.decode().replace("\N{NO-BREAK SPACE}", " ").replace("&#x27;", "'")


def courses(*nominals, **common):
    """The values of the page for all shell courses."""
    rows = {f"course{number}-nominal_mm": each for number, each in enumerate(nominals, 1)}
    return {"material": "A36", "joint": "API650/7th_on_1980/butt_basic", **common, **rows}


def spots(tank, *by_course):
    """The values of the grid of readings: one thickness on each course."""
    parts = tank.components.in_service().filter(kind="course")
    return {f"wall{part.pk}-0_mm": each for part, each in zip(parts, by_course, strict=False)}
