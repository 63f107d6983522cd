"""Making sense of users' files: from bytes to tables, and from tables to the model."""
