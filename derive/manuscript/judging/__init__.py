"""From steps to verdicts. Only this package imports the judge, so a run that finds its verdicts on disk is quick."""
