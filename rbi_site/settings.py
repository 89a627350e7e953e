SECRET_KEY = "placeholder"
USE_I18N = True
