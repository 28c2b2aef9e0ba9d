"""The application: the main window, its files, and recovery."""
