"""The records, a module for each family. They are interpreted: most of their hooks are seldom called."""
