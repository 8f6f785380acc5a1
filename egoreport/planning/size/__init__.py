"""How many are needed: the enrolment, each test's results, the looks and the cost."""
