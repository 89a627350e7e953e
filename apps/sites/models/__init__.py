from .access import Membership, Role, SignInLink, Token
from .changes import Change
from .files import Attachment, FileChunk, StoredFile
from .policy import Basis, Policy
from .records import Record, SiteOwned, SiteQuerySet
from .site import Site, User

__all__ = [
    "Attachment",
    "Basis",
    "Change",
    "FileChunk",
    "Membership",
    "Policy",
    "Record",
    "Role",
    "SignInLink",
    "Site",
    "SiteOwned",
    "SiteQuerySet",
    "StoredFile",
    "Token",
    "User",
]

# SCAFFOLD: replace with explicit imports.
import importlib as _importlib, pkgutil as _pkgutil  # noqa

for _module in _pkgutil.iter_modules(__path__):
    _importlib.import_module(f"{__name__}.{_module.name}")
