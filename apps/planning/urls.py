from django.urls import path

from .views import limits, matrix, outages, overview, programme, register, reminders, schedule

urlpatterns = [
    path("sites/<int:pk>/", overview.overview, name="site"),
    path("sites/<int:pk>/matrix/", matrix.matrix, name="matrix"),
    path("sites/<int:pk>/schedule/", schedule.schedule, name="schedule"),
    path("sites/<int:pk>/register/", register.register, name="register"),
    path("sites/<int:pk>/programme/", programme.latest, name="programme"),
    path("sites/<int:pk>/programme/plan/", programme.plan, name="programme-plan"),
    path("sites/<int:pk>/programme/limits/", limits.limits, name="programme-limits"),
    path("sites/<int:pk>/programme/budget/", limits.year_budget, name="year-budget"),
    path("sites/<int:pk>/programmes/", programme.history, name="programmes"),
    path("programmes/<int:pk>/", programme.detail, name="programme-detail"),
    path("programmes/<int:pk>/adopt/", programme.adopt, name="programme-adopt"),
    path("products/<int:pk>/limits/", limits.product_limit, name="product-limit"),
    path("tanks/<int:pk>/outage/", outages.tank_outage, name="tank-outage"),
    path("tanks/<int:pk>/outage/plan/", limits.tank_plan, name="tank-plan"),
    path("tanks/<int:pk>/outage/order/", outages.order_edit, name="outage-order"),
    path("sites/<int:pk>/outages/", outages.outage_list, name="outages"),
    path("sites/<int:pk>/outages/jobs/", outages.job_list, name="outage-jobs"),
    path("outages/<int:pk>/", outages.outage_page, name="outage"),
    path("outages/<int:pk>/jobs/add/", outages.job_add, name="outage-job-add"),
    path("outage-jobs/<int:pk>/edit/", outages.job_edit, name="outage-job-edit"),
    path("outage-jobs/<int:pk>/remove/", outages.job_remove, name="outage-job-remove"),
    path("sites/<int:pk>/reminders/", reminders.reminders_page, name="reminders"),
    path("sites/<int:pk>/reminders/link/", reminders.link_create, name="calendar-link"),
    path("sites/<int:pk>/reminders/revoke/", reminders.link_revoke, name="calendar-revoke"),
    path("calendar/<slug:secret>/schedule.ics", reminders.feed, name="calendar-feed"),
]
