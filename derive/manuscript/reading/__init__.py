"""From a display to chains of syntax trees. What is not understood raises `Unread`, and is never guessed."""
