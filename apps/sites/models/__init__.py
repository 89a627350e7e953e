from .access import KeptAnswer, Membership, Role, SignInLink, Token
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
    "KeptAnswer",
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
