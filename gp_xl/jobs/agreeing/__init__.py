"""Agree: copy the schedule to the Agreed plan."""
