from django.contrib.auth.views import LogoutView
from django.urls import path

from . import attachments
from .views import account as account_pages
from .views import invitations, passwords, sign_on
from .views import sign_in as accounts
from .views import sites as views

sign_in = accounts.SignIn.as_view()
ask_for_reset = accounts.unless_sign_on_only(passwords.AskForReset.as_view())
choose_password = accounts.unless_sign_on_only(passwords.ChooseNewPassword.as_view())

urlpatterns = [
    path("", views.home, name="home"),
    path("account/sign-in/", sign_in, name="login"),
    path("account/sign-in/<str:secret>/", accounts.sign_in_link, name="sign-in-link"),
    path("account/sign-out/", LogoutView.as_view(), name="logout"),
    path("account/first/<str:secret>/", accounts.first_administrator, name="first-administrator"),
    path("account/password/", accounts.password, name="password"),
    path("account/", account_pages.account, name="account"),
    path("account/language/", account_pages.choose_language, name="language"),
    path("account/edit/", account_pages.account_edit, name="account-edit"),
    path("account/tokens/<int:pk>/revoke/", account_pages.token_revoke, name="token-revoke"),
    path("account/reset/", ask_for_reset, name="password_reset"),
    path("account/reset/<uidb64>/<token>/", choose_password, name="password_reset_confirm"),
    path("account/sign-on/", sign_on.begin, name="sign-on"),
    path("account/sign-on/return/", sign_on.finish, name="sign-on-return"),
    path("account/sign-on/connect/", sign_on.connect, name="sign-on-connect"),
    path("sites/", views.site_list, name="sites"),
    path("sites/add/", views.site_add, name="site-add"),
    path("sites/<int:pk>/edit/", views.site_edit, name="site-edit"),
    path("sites/<int:pk>/policy/", views.policy, name="policy"),
    path("sites/<int:pk>/policy/edit/", views.policy_edit, name="policy-edit"),
    path("sites/<int:pk>/members/", views.member_list, name="members"),
    path("sites/<int:pk>/members/add/", views.member_add, name="member-add"),
    path("members/<int:pk>/edit/", views.member_edit, name="member-edit"),
    path("members/<int:pk>/link/", invitations.member_link, name="member-link"),
    path("members/<int:pk>/remove/", views.member_remove, name="member-remove"),
    path("files/<int:pk>/", views.file_download, name="file"),
    path("attach/<str:model>/<int:pk>/", attachments.attachment_add, name="attachment-add"),
    path(
        "attachments/<int:pk>/withdraw/",
        attachments.attachment_withdraw,
        name="attachment-withdraw",
    ),
]
