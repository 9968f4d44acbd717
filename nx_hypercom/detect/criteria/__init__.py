"""The criteria that detection can optimise, and what they share."""
