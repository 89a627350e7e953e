from .sites import urlpatterns

__all__ = ["urlpatterns"]
