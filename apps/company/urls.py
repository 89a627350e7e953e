from django.urls import path

from .views import copying, lists, overview

urlpatterns = [
    path("all-sites/", overview.dashboard, name="all-sites"),
    path("all-sites/schedule/", lists.schedule, name="all-sites-schedule"),
    path("all-sites/checks/", lists.due_check_list, name="all-sites-checks"),
    path("all-sites/findings/", lists.findings, name="all-sites-findings"),
    path("all-sites/budget/", overview.budget, name="all-sites-budget"),
    path("all-sites/report.pdf", overview.report, name="all-sites-report"),
    path("sites/<int:pk>/copy/", copying.copy_from_site, name="site-copy"),
]
