"""The export dialog, and the one that saves a copy of the project without identities."""

from .anonymous_copy import AnonymousCopyDialog
from .dialog import ExportReportDialog

__all__ = ["AnonymousCopyDialog", "ExportReportDialog"]
