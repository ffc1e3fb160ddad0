"""`python -m derive.report`: the page and the ledger. Both are drawn from results, and judge nothing."""
