"""Single sign-on by OpenID Connect. Only `provider` imports the library, and is loaded late."""
