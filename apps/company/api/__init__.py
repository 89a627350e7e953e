from . import lists, overview

urlpatterns = [*overview.urlpatterns, *lists.urlpatterns]
