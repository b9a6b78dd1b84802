"""The methods that the schedule chooses among. None decides when it should stop."""
