"""A project on disk: its SQLite file, folder, lock and backups."""
