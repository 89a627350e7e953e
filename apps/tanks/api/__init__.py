from . import many, register

urlpatterns = [*register.urlpatterns, *many.urlpatterns]
