from django.contrib.auth.backends import BaseBackend

from ..models import User

PATH = "apps.sites.sign_on.backend.ProviderBackend"


class ProviderBackend(BaseBackend):
    """Marks the sessions that the provider vouched for. It takes no password."""

    def get_user(self, user_id: int) -> User | None:
        return User.objects.filter(pk=user_id, is_active=True).first()
