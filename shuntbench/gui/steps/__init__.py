"""Planning in steps, and running and reviewing any long job."""
