"""Plant errors in checked statements, and see whether the checks notice."""
