"""What all workspaces share: the open project, its picture, and the selection."""
