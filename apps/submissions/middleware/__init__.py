from .keep_files import KeepFiles
from .save_once import SaveOnce

__all__ = ["KeepFiles", "SaveOnce"]
