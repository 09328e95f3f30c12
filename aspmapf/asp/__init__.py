"""What all users of clingo share: the session, the schema, terms, and where the programs are."""
