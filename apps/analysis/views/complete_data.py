"""Complete the data: asks each open question once for the whole site."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.sites.access import find
from apps.sites.models import Site


def complete_data(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect("tanks", find(request, Site, pk).pk)
