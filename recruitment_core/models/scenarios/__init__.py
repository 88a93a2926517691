"""What a fitted Ricker curve says of conditions that the user chooses, and of year classes not yet counted."""
