from django.urls import path

from .views import certificates, checklists, findings, grading, in_service

urlpatterns = [
    path("sites/<int:pk>/findings/", findings.site_findings, name="findings"),
    path("tanks/<int:pk>/findings/", findings.tank_findings, name="tank-findings"),
    path("tanks/<int:pk>/findings/add/", findings.finding_add, name="finding-add"),
    path("findings/<int:pk>/", findings.finding_detail, name="finding"),
    path("findings/<int:pk>/edit/", findings.finding_edit, name="finding-edit"),
    path("findings/<int:pk>/close/", findings.finding_close, name="finding-close"),
    path("findings/<int:pk>/reopen/", findings.finding_reopen, name="finding-reopen"),
    path("pictures/<int:pk>/", findings.picture, name="picture"),
    path("tanks/<int:pk>/rounds/add/", checklists.round_add, name="round-add"),
    path("inspections/<int:pk>/checklist/", checklists.checklist_edit, name="checklist"),
    path("inspections/<int:pk>/grade/", grading.inspection_grade, name="inspection-grade"),
    path("inspections/<int:pk>/crew/", certificates.crew_edit, name="inspection-crew"),
    path(
        "inspections/<int:pk>/findings/add/",
        findings.inspection_finding_add,
        name="inspection-finding-add",
    ),
    path("tanks/<int:pk>/tests/add/", in_service.in_service_add, name="in-service-test-add"),
    path("tests/<int:pk>/", in_service.in_service_detail, name="in-service-test"),
    path("tests/<int:pk>/edit/", in_service.in_service_edit, name="in-service-test-edit"),
    path("sites/<int:pk>/certificates/", certificates.certificate_list, name="certificates"),
    path("sites/<int:pk>/certificates/add/", certificates.certificate_add, name="certificate-add"),
    path("certificates/<int:pk>/", certificates.certificate_detail, name="certificate"),
    path("certificates/<int:pk>/edit/", certificates.certificate_edit, name="certificate-edit"),
    path("certificates/<int:pk>/renew/", certificates.certificate_renew, name="certificate-renew"),
]
