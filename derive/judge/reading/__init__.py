"""What a statement, its conditions and its premises say, as definitions, facts and constraints."""
