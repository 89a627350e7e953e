from . import copying, lists, overview

urlpatterns = [*overview.urlpatterns, *lists.urlpatterns, *copying.urlpatterns]
