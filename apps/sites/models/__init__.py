from .access import Identity, KeptAnswer, Membership, Role, SignInLink, Token
from .changes import Change
from .files import Attachment, FileChunk, StoredFile
from .longest_intervals import LONGEST_INTERVAL_FIELDS, LongestIntervals
from .mail import UnsentMail
from .policy import Basis, Policy
from .records import Record, SiteOwned, SiteQuerySet
from .site import Site, User

__all__ = [
    "LONGEST_INTERVAL_FIELDS",
    "Attachment",
    "Basis",
    "Change",
    "FileChunk",
    "Identity",
    "KeptAnswer",
    "LongestIntervals",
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
    "UnsentMail",
    "User",
]
