from .released.finder import install

install()
