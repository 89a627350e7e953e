"""Tables in PDF reports. docs/pdf-reports.md says how they are found."""
