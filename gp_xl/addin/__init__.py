"""What runs when Excel calls: the buttons, the worksheet functions and Send to."""
