"""The one step that decides how a table is read, and which other readings are fair."""
