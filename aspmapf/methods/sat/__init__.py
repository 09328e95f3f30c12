"""`--backend sat`: the same ground program, as clauses for a SAT solver."""
