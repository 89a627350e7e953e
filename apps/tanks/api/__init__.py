from . import many, register, tank_repairs

urlpatterns = [*register.urlpatterns, *many.urlpatterns, *tank_repairs.urlpatterns]
