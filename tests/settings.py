from rbi_site.settings import *  # noqa: F403
