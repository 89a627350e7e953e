from django.urls import path

from .views import audit, documents, many_scorecards, notes, packs, scorecards, tank

urlpatterns = [
    path("sites/<int:pk>/audit/", audit.audit, name="audit"),
    path("sites/<int:pk>/audit/<slug:key>/", audit.audit_topic, name="audit-topic"),
    path("sites/<int:pk>/audit-notes/", notes.note_list, name="audit-notes"),
    path("sites/<int:pk>/audit-notes/add/", notes.note_add, name="audit-note-add"),
    path("audit-notes/<int:pk>/", notes.note_detail, name="audit-note"),
    path("audit-notes/<int:pk>/answer/", notes.note_answer, name="audit-note-answer"),
    path("sites/<int:pk>/documents/", documents.document_list, name="documents"),
    path("sites/<int:pk>/documents/add/", documents.document_add, name="document-add"),
    path("documents/<int:pk>/withdraw/", documents.document_withdraw, name="document-withdraw"),
    path("sites/<int:pk>/scorecard/", scorecards.site_scorecard, name="scorecard"),
    path("sites/<int:pk>/scorecard/bands/", scorecards.bands_edit, name="score-bands"),
    path("sites/<int:pk>/score-many/", many_scorecards.score_many, name="score-many"),
    path("scorecards/<int:pk>/", scorecards.scorecard_detail, name="scorecard-detail"),
    path("tanks/<int:pk>/scorecards/add/", scorecards.scorecard_add, name="scorecard-add"),
    path("tanks/<int:pk>/evidence/", tank.tank_evidence, name="tank-evidence"),
    path("tanks/<int:pk>/report.pdf", tank.tank_report, name="tank-report"),
    path("sites/<int:pk>/evidence-packs/", packs.pack_list, name="packs"),
    path("sites/<int:pk>/evidence-packs/add/", packs.pack_add, name="pack-add"),
    path("evidence-packs/<int:pk>/file/", packs.pack_download, name="pack-download"),
    path("evidence-packs/<int:pk>/delete/", packs.pack_delete, name="pack-delete"),
    path("sites/<int:pk>/evidence-packs/delete/", packs.old_packs_delete, name="packs-delete"),
    path("sites/<int:pk>/evidence-packs/deleted/", packs.deleted_packs, name="deleted-packs"),
]
