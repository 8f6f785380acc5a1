"""The analysis that the statement names, as an R script with a simulated trial to run it on."""
