from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path
from django.utils.translation import gettext_lazy as _

from . import attachments
from .forms import SignInForm
from .views import account as account_pages
from .views import passwords
from .views import sign_in as accounts
from .views import sites as views

sign_in = LoginView.as_view(
    form_class=SignInForm,
    template_name="registration/form.html",
    extra_context={
        "title": _("Sign in"),
        "submit_label": _("Sign in"),
        "site": None,
        "offer_reset": True,
    },
)

urlpatterns = [
    path("", views.home, name="home"),
    path("account/sign-in/", sign_in, name="login"),
    path("account/sign-in/<str:secret>/", accounts.sign_in_link, name="sign-in-link"),
    path("account/sign-out/", LogoutView.as_view(), name="logout"),
    path("account/first/<str:secret>/", accounts.first_administrator, name="first-administrator"),
    path("account/password/", accounts.password, name="password"),
    path("account/", account_pages.account, name="account"),
    path("account/edit/", account_pages.account_edit, name="account-edit"),
    path("account/tokens/<int:pk>/revoke/", account_pages.token_revoke, name="token-revoke"),
    path("account/reset/", passwords.AskForReset.as_view(), name="password_reset"),
    path(
        "account/reset/<uidb64>/<token>/",
        passwords.ChooseNewPassword.as_view(),
        name="password_reset_confirm",
    ),
    path("sites/", views.site_list, name="sites"),
    path("sites/add/", views.site_add, name="site-add"),
    path("sites/<int:pk>/edit/", views.site_edit, name="site-edit"),
    path("sites/<int:pk>/policy/", views.policy, name="policy"),
    path("sites/<int:pk>/policy/edit/", views.policy_edit, name="policy-edit"),
    path("sites/<int:pk>/members/", views.member_list, name="members"),
    path("sites/<int:pk>/members/add/", views.member_add, name="member-add"),
    path("members/<int:pk>/edit/", views.member_edit, name="member-edit"),
    path("members/<int:pk>/remove/", views.member_remove, name="member-remove"),
    path("files/<int:pk>/", views.file_download, name="file"),
    path("attach/<str:model>/<int:pk>/", attachments.attachment_add, name="attachment-add"),
    path(
        "attachments/<int:pk>/withdraw/",
        attachments.attachment_withdraw,
        name="attachment-withdraw",
    ),
]
